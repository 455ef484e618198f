// The session's runs, and their playing. Its files and its edits have sources of their own.
#include "apps/viewer/session/session.h"

#include <algorithm>

#include "engine/job/assemble.h"
#include "engine/job/load.h"
#include "engine/studies/lobes/methods.h"

namespace swarf::viewer {
namespace {

/// On the screen, unless the user sets the rate.
constexpr double kFilmSeconds = 20;
constexpr double kWatchEvery = 0.3;
/// The cut leaves the cores to the coarse map for at most this long.
constexpr double kMapHeadStart = 0.1;

Job job_of(const std::string& text, const std::string& source, std::span<const std::string> overrides = {}) {
  const Settings settings = parse_settings(text, source, overrides);
  return assemble_job(settings, settings.has_any("program") ? Purpose::kProgram : Purpose::kCut);
}

}  // namespace

Session::Session(const std::string& source, std::span<const std::string> overrides)
    : document_(source, overrides),
      runner_([this] { return playhead_.share; }, [this](const Failure& failure) { failure_ = failure; }),
      reader_([this](const Failure& failure) {
        drop_job();
        failure_ = failure;
      }),
      exporter_([this](const Failure& failure) { notify(failure.full, true); }) {}

void Session::update(double seconds) {
  notice_.age += seconds;
  unwatched_ += seconds;
  if (unwatched_ >= kWatchEvery) {
    unwatched_ = 0;
    watch();
  }
  if (run_text_ != document_.text().text() && !(sliding_ && reader_.busy())) read();
  reader_.deliver();
  runner_.update();
  exporter_.deliver();
  optimised_.update();
  map_.update();
  follow_job(seconds);
  tap_.update();
  lineup_.comparison().update();
  std::erase_if(retired_, [](const std::shared_ptr<Stage>& stage) {
    if (stage) stage->collect();
    return !stage || !stage->busy();
  });
  play(seconds);
  for (Stage* stage : {stage_.get(), rival()}) {
    if (stage == nullptr) continue;
    stage->seek(playhead_.share);
    if (const std::optional<Failure> failure = stage->take_failure()) notify(failure->full, true);
  }
}

void Session::finish() {
  update(0);
  reader_.finish();
  runner_.finish();
  follow_job(kMapHeadStart);
  runner_.finish();
  optimised_.finish();
  exporter_.finish();
  tap_.finish();
  lineup_.comparison().finish();
  update(0);
  for (Stage* stage : {stage_.get(), rival()})
    if (stage != nullptr) stage->finish();
}

bool Session::busy() const {
  return activity() || (stage_ && stage_->busy()) || (pinned_ && pinned_->busy());
}

std::optional<Activity> Session::activity() const {
  const auto of = [](std::pair<const char*, double> work) { return Activity{work.first, work.second}; };
  if (runner_.busy()) return of(runner_.activity());
  if (running()) return Activity{"Reading the job…"};
  if (exporter_.busy()) return Activity{"Writing…"};
  if (tap_.fit().busy()) return Activity{"Fitting modes…", 0, false};
  if (optimised_.busy()) return Activity{"Optimising…"};
  if (stage_ && stage_->surveying()) return Activity{"Surveying…", 0, false};
  if (map_.busy()) return of(map_.activity());
  if (lineup_.comparison().busy()) return Activity{"Comparing…", lineup_.comparison().fraction()};
  if (plays_program() && stage_->focusing()) return Activity{"Finding the marks…"};
  return std::nullopt;
}

void Session::drop_job() {
  runner_.cancel();
  cut_due_ = map_due_ = false;
}

void Session::read() {
  run_text_ = document_.text().text();
  failure_.reset();
  optimised_.clear();
  if (!sliding_) drop_job();
  reader_.start([this, text = document_.text(), source = document_.source()](Progress&) -> Worker::Delivery {
    ReadJob read{.text = text};
    try {
      read.job = std::make_shared<const Job>(job_of(text.text(), source));
    } catch (const InputError& error) {
      if (!text.has("program.file") || error.place().key != "material.ktc" || text.has("material.ktc")) throw;
      // A path does not depend on the material, so any coefficients will do to draw it.
      const std::array<std::string, 2> any{"material.ktc=1000", "material.krc=300"};
      read.lacks = Failure::caught();
      read.job = std::make_shared<const Job>(job_of(text.text(), source, any));
    }
    return [this, read] {
      read_ = read;
      if (!std::exchange(cut_due_, true)) cut_waited_ = 0;
      map_due_ = true;
    };
  });
}

void Session::follow_job(double seconds) {
  if (map_due_ && !(sliding_ && map_.awaits_first_look())) start_map();
  cut_waited_ += seconds;
  if (cut_due_ && !(sliding_ && runner_.awaits_result()) &&
      (!map_.awaits_first_look() || cut_waited_ >= kMapHeadStart))
    start_cut();
}

void Session::start_cut() {
  cut_due_ = false;
  failure_ = read_.lacks;
  // After an edit, the old results say more than the new path would.
  const bool has_results = !new_job_ && plays_program() && stage_->detail() != Detail::kPath && !read_.lacks;
  runner_.start(
      read_.job, has_results ? Detail::kScreened : Detail::kPath,
      read_.lacks ? Detail::kPath : Detail::kWhole,
      [this, text = read_.text.text()](std::shared_ptr<Stage> stage) { show(std::move(stage), text); });
}

void Session::start_map() {
  map_due_ = false;
  const Job& job = *read_.job;
  // A rigid cut is stable everywhere.
  if (job.program || !map_wanted_ || (job.modes.empty() && !is_clamped(job))) return map_.clear();
  const std::string basis = without_map_point(read_.text);
  const bool covers = map_.covers(job.cut.speed, limited_depth(job));
  if (std::exchange(mapped_, basis) == basis && covers) return;
  // The axes hold still under a slider.
  const double deepest =
      std::min(deepest_cut(job), job.stock && job.stock->size ? job.stock->size->z : INFINITY);
  const bool keeps_grid = sliding_ && covers && map_.grid().depths.back() <= deepest;
  map_.start(job, keeps_grid ? std::optional(map_.grid()) : std::nullopt, stock_keys(read_.text));
}

void Session::show(std::shared_ptr<Stage> stage, const std::string& text) {
  if (stage_ && stage_ != pinned_ && stage_->finish_view() != nullptr) stage_->finish_view()->stop_focusing();
  retired_.push_back(std::exchange(stage_, std::move(stage)));
  shown_text_ = text;
  shown_name_ = job_name(document_.source());
  ++stage_number_;
  job_number_ += std::exchange(new_job_, false) ? 1 : 0;
}

void Session::optimise() {
  if (!plays_program() || !current() || failure_) return;
  optimised_.start([program = stage_->run()->program](Progress& progress) {
    return optimize_program(program->job, progress);
  });
}

Stage* Session::rival() const {
  const bool alike = pinned_ && (pinned_->run() != nullptr) == plays_program();
  return alike && pinned_ != stage_ ? pinned_.get() : nullptr;
}

void Session::go_to(double time) {
  if (!stage_) return;
  const Interval times = stage_->film().times();
  playhead_.share = std::clamp((time - times.low) / times.length(), 0.0, 1.0);
  playhead_.playing = false;
}

void Session::cancel() {
  reader_.cancel();
  drop_job();
  exporter_.cancel();
  if (optimised_.busy()) optimised_.clear();
  if (stage_ && stage_->finish_view() != nullptr) stage_->finish_view()->stop_focusing();
  map_.stop();
  lineup_.comparison().stop();
}

double Session::rate() const {
  return playhead_.rate.value_or(stage_ ? stage_->film().times().length() / kFilmSeconds : 1);
}

void Session::play(double seconds) {
  if (!stage_ || !playhead_.playing || new_job_) return;
  playhead_.share = std::min(1.0, playhead_.share + seconds * rate() / stage_->film().times().length());
  playhead_.playing = playhead_.share < 1;
}

void Session::step(int steps) {
  if (!stage_) return;
  const Film& film = stage_->film();
  const std::vector<Sample>& samples = *film.samples;
  const auto here = static_cast<std::ptrdiff_t>(film.index_at(film.times().at(playhead_.share)));
  const Sample& there = samples[std::clamp<std::ptrdiff_t>(here + steps, 0, std::ssize(samples) - 1)];
  // A little into the step, so that rounding cannot leave it in the one before.
  go_to(there.time + 1e-3 * there.duration);
}

}  // namespace swarf::viewer
