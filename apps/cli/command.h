#pragma once

#include <any>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/cli/progress_bar.h"
#include "engine/base/checkpoint.h"
#include "engine/base/cluster.h"
#include "engine/base/farm.h"
#include "engine/base/progress.h"
#include "engine/base/threads.h"
#include "engine/job/assemble.h"
#include "engine/judge/device.h"
#include "engine/report/json.h"
#include "engine/report/output_folder.h"

namespace swarf::cli {

struct Option {
  std::string name;   ///< "--speeds", or "JOB" for one given by its position.
  std::string value;  ///< What its value is called in the help; empty for a flag or a positional one.
  std::string help;
  bool required = false;
  bool repeatable = false;
};

/// Stands in for the terminal when a command is called from another program.
struct Embedding {
  std::optional<std::string> job_text;  ///< In place of the file that JOB names.
  /// The same for each of several jobs that the program holds, by its place: its text and its own overrides.
  std::map<size_t, std::pair<std::string, std::vector<std::string>>> held_jobs;
  std::string json, summary;
  std::any detail;  ///< A shared pointer to the result itself, where it holds more than its JSON.
  std::vector<std::function<void(OutputFolder&)>> writers;  ///< They write the result's files on demand.
};

/// One run of a command: what was typed, and where its results go.
class Call {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  Call(std::string command, Values values, Progress& progress, Cluster* cluster = nullptr,
       Embedding* embedding = nullptr)
      : command_(std::move(command)),
        values_(std::move(values)),
        progress_(progress),
        cluster_(cluster),
        embedding_(embedding) {}

  bool has(const std::string& option) const { return values_.contains(option); }
  std::optional<std::string> value(const std::string& option) const;
  std::vector<std::string> values(const std::string& option) const;
  /// In SI. Throws `InputError` if it is not a value that `key` allows.
  std::optional<double> number(const std::string& option, const Key& key) const;

  /// Ctrl-C cancels it.
  Progress& progress() { return progress_; }
  /// Returns `work(progress())`, with a progress bar meanwhile. It runs on the `--device`, if the command has
  /// one. A bad `--out` is refused first.
  template <typename Work>
  auto run(const Work& work) {
    const DeviceChoice device(parse_device(value("--device").value_or("auto"), {.key = "--device"}));
    out();
    if (embedding_ == nullptr) spread_threads();
    const ProgressBar bar(progress_);
    return work(progress_);
  }

  /// Whether the program that made the call gave the job's text.
  bool holds_job() const { return embedding_ != nullptr && embedding_->job_text; }
  /// From JOB or FILE_OR_JOB, and `--set`.
  Settings settings() const;
  Job job(Purpose purpose = Purpose::kCut) const;
  /// Of a command that takes several. `--set` acts on each.
  std::vector<Job> jobs() const;
  /// False on a process of a cluster that only helps. It has no output folder, and reports nothing.
  bool leads() const { return cluster_ == nullptr || cluster_->leads(); }
  /// The cluster, and under `--out` a checkpoint that belongs to just this job and these options.
  Farm farm(const std::string& command);
  /// Ends the work on `farm`, whose results have been written. Throws `Cancelled` unless they are `complete`.
  void close_farm(bool complete);

  /// Leaves a result with the program that made the call, if there is one, and writes its files under
  /// `--out`.
  template <typename Result>
  const Result& keep(Result result) {
    const auto kept = std::make_shared<const Result>(std::move(result));
    (embedding_ != nullptr ? embedding_->detail : kept_) = kept;
    if (OutputFolder* folder = out()) write_files(*folder, *kept);
    if (embedding_ != nullptr)
      embedding_->writers.emplace_back([kept](OutputFolder& folder) { write_files(folder, *kept); });
    return *kept;
  }
  /// Writes a result's files under `--out`. A program that made the call can also have them later.
  template <typename... Parts>
  void save(const Parts&... parts) {
    if (OutputFolder* folder = out()) write_files(*folder, parts...);
    if (embedding_ != nullptr)
      embedding_->writers.emplace_back([parts...](OutputFolder& folder) { write_files(folder, parts...); });
  }

  /// The folder of `--out`, made and locked for this run on the first call; null without that option.
  OutputFolder* out();
  /// The same for files that are not results, such as an example. It leaves the folder's other files alone.
  OutputFolder* plain_out();
  /// Keeps outputs from replacing the files that a job names, and the run from removing them.
  void note_files(const Settings& settings) const;
  /// Prints the result as JSON or as a summary, whichever was asked for, with the files written.
  void report(const std::function<Json()>& json, const std::function<std::string()>& summary);
  /// The same by the result's own `to_json` and `summarise`.
  template <typename Result>
  void report(const Result& result) {
    report([&] { return to_json(result); }, [&] { return summarise(result); });
  }
  /// Writes the result's files under `--out`, and reports it.
  template <typename Result>
  void deliver(const Result& result) {
    save(result);
    report(result);
  }

 private:
  OutputFolder* open_out(bool for_results);
  /// Of the job's text, its overrides and its files.
  std::uint64_t job_hash() const;

  std::string command_;
  Values values_;
  Progress& progress_;
  Cluster* cluster_;
  Embedding* embedding_;
  std::any kept_;
  std::optional<OutputFolder> out_;
  std::optional<Checkpoint> checkpoint_;
  mutable std::string job_text_;
  mutable std::vector<std::string> job_files_;  ///< Those that the job names, which no output may replace.
};

/// Every command also takes `--json`, `--out`, `--threads` and the figures' options.
struct Command {
  std::string name;
  std::string help;
  std::vector<Option> options;
  std::function<void(Call&)> run;
  bool runs_on_clusters = false;
};

/// The options that say how figures are written, and what they ask for. Throws `InputError`.
std::vector<Option> figure_options();
FigureStyle figure_style(const Call& call);

/// `--device`, for a command that judges many cuts.
Option device_option();

/// JOB and `--set`, followed by a command's own options.
std::vector<Option> job_options(const std::vector<Option>& own = {});

}  // namespace swarf::cli
