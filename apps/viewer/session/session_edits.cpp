// The changes that a session makes to its job's text.
#include <fmt/core.h>

#include "apps/viewer/session/session.h"
#include "engine/base/spelling.h"

namespace swarf::viewer {
namespace {

/// Removes the entries of a repeated table that are about this body and axis.
void remove_entries(JobText& text, const std::string& table, Body body, int axis) {
  for (int n = text.entries(table); n >= 1; --n) {
    const std::string entry = fmt::format("{}[{}]", table, n), owner = lowercase(text.typed(entry + ".body"));
    if ((owner.empty() ? "tool" : owner) == name_of(body) &&
        lowercase(text.typed(entry + ".direction")) == axis_name(axis) && !text.has(entry + ".tool"))
      text.erase(entry);
  }
}

}  // namespace

void Session::edit(const std::function<void(JobText&)>& change) {
  try {
    document_.edit(change);
  } catch (const InputError& error) {
    notify(error.what(), true);
  }
}

void Session::set(const std::string& path, const std::string& typed) {
  edit([&](JobText& text) { trimmed(typed).empty() ? text.erase(path) : text.set(path, typed); });
}

void Session::slide(const std::string& path, const std::string& typed) {
  if (typed == document_.text().typed(path)) return;
  if (!std::exchange(sliding_, true)) return set(path, typed);
  try {
    document_.amend([&](JobText& text) { text.set(path, typed); });
  } catch (const InputError& error) {
    notify(error.what(), true);
  }
}

void Session::run_at(double speed, double depth) {
  edit([&](JobText& text) {
    text.set("cut.speed", fmt::format("{:g}", speed));
    text.set(depth_key(text), fmt::format("{:g}", depth));
  });
}

void Session::record_test(bool stable) {
  edit([&](JobText& text) {
    const std::string entry = fmt::format("test[{}]", text.entries("test") + 1);
    // The test keeps all of the cut, so that it stays true when the job's cut changes.
    for (const std::string& path : text.paths())
      if (path.starts_with("cut.")) text.set(entry + path.substr(3), text.typed(path));
    text.set(entry + ".stable", stable ? "true" : "false");
  });
}

void Session::use_tap(Body body, const std::vector<int>& axes) {
  const TapOptions& options = tap_.options();
  edit([&](JobText& text) {
    for (const int axis : axes) {
      remove_entries(text, "mode", body, axis);
      remove_entries(text, "frf", body, axis);
      const std::string entry = fmt::format("frf[{}].", text.entries("frf") + 1);
      text.set(entry + "body", name_of(body));
      text.set(entry + "direction", axis_name(axis));
      text.set(entry + "file", path_from_job(tap_.file()));
      if (!options.unit.empty()) text.set(entry + "unit", options.unit);
      if (options.function) text.set(entry + "function", std::to_string(*options.function));
    }
  });
  tap_.close();
}

}  // namespace swarf::viewer
