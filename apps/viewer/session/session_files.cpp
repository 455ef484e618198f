// The files that a session opens, watches and writes.
#include <fmt/core.h>

#include "apps/viewer/session/session.h"
#include "engine/base/spelling.h"
#include "engine/job/load.h"
#include "engine/report/mesh_report.h"
#include "engine/report/toolpath_report.h"

namespace swarf::viewer {
namespace {

namespace fs = std::filesystem;

bool is_readable(const Document& document) {
  try {
    parse_settings(document.text().text(), document.source());
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void Session::open(const std::string& source) {
  try {
    document_ = Document(source);
  } catch (const InputError& error) {
    return notify(error.what(), true);
  }
  // The last job's map must not take clicks for this one.
  drop_job();
  map_.clear();
  playhead_ = {};
  new_job_ = true;
  rerun();
}

bool Session::save(const fs::path& path) {
  try {
    if (!is_readable(document_) && fs::exists(path)) {
      notify("Not saved: the job has an error. Mend it, or save it under a new name.", true);
      return false;
    }
    const std::optional<fs::path> kept = document_.save(path);
    notify("Saved " + path.string() +
           (kept ? ". What the file held is kept as " + kept->filename().string() : ""));
    return true;
  } catch (const std::exception& error) {
    notify(fmt::format("Not saved: {}", error.what()), true);
    return false;
  }
}

std::vector<fs::path> Session::named_files() const {
  std::vector<fs::path> files;
  const JobText& text = document_.text();
  for (const std::string& key : text.paths())
    if (find_key(key)->kind == KeyKind::kPath)
      files.push_back(fs::path(document_.source()).parent_path() / text.typed(key));
  return files;
}

void Session::watch() {
  document_.watch();
  for (const fs::path& file : named_files()) {
    std::error_code absent;
    const fs::file_time_type changed = fs::last_write_time(file, absent);
    if (std::exchange(file_times_.try_emplace(file, changed).first->second, changed) == changed) continue;
    mapped_.clear();
    rerun();
  }
}

std::string Session::path_from_job(const fs::path& path) const {
  std::error_code unknown;
  const fs::path whole = fs::absolute(path, unknown);
  if (!document_.is_file()) return whole.string();
  return fs::proximate(whole, fs::absolute(document_.source(), unknown).parent_path(), unknown).string();
}

bool Session::add_file(const fs::path& path) {
  const std::string ending = lowercase(path.extension().string());
  const JobText& job = document_.text();
  const bool has_stock = job.has("stock.size") || job.has("stock.mesh") || job.has("program.file");
  if (ending == ".toml" || (!has_stock && !is_mesh_file(path) && is_program_file(path.string())))
    return false;
  if (is_mesh_file(path) || is_program_file(path.string())) {
    const char* key = is_mesh_file(path) ? "stock.mesh" : "program.file";
    set(key, path_from_job(path));
    notify(fmt::format("{} is now the job's {}. Undo takes it out.", path.filename().string(), key));
    return true;
  }
  try {
    if (!is_tap_file(path)) return false;
    tap_.start(path.string(), {});
  } catch (const InputError& error) {
    notify(error.what(), true);
  }
  return true;
}

void Session::require_not_input(const fs::path& path) const {
  std::vector<fs::path> inputs = named_files();
  inputs.emplace_back(document_.source());
  for (const fs::path& input : inputs) require_other_file(path, input);
}

bool Session::can_export(Export kind) const {
  if (kind == Export::kOptimised) return stage_ && optimised_.value();
  return stage_ && (kind == Export::kPart ? stage_->detail() == Detail::kWhole : !plays_program());
}

void Session::export_to(Export kind, const fs::path& path) {
  if (!can_export(kind)) return;
  if (exporter_.busy()) return notify("Another export is still being written.", true);
  try {
    require_not_input(path);
  } catch (const InputError& error) {
    return notify(error.what(), true);
  }
  exporter_.start([this, kind, path, stage = stage_,
                   optimised = optimised_.value()](const Progress& progress) -> Worker::Delivery {
    write_export(kind, stage->film(), optimised.get(), path, progress);
    return [this, path] { notify("Wrote " + path.string()); };
  });
}

}  // namespace swarf::viewer
