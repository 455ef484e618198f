#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <thread>

#include "engine/job/load.h"
#include "tests/support/program.h"

namespace swarf {
namespace {

using Status = nlohmann::json;
using testing::StartsWith;

/// A program that runs until it ends or this does.
class Child {
 public:
  explicit Child(std::vector<std::string> words) {
    std::vector<char*> argv(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
    if (posix_spawnp(&id_, argv[0], nullptr, nullptr, argv.data(), environ) != 0)
      throw std::runtime_error("cannot start " + words[0]);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (id_ != 0) kill(id_, SIGTERM);
    wait();
  }

  void wait() {
    if (id_ != 0) waitpid(std::exchange(id_, 0), nullptr, 0);
  }

 private:
  pid_t id_ = 0;
};

/// The real window on a display of its own, worked by real mouse and key events.
class Window : public testing::Test {
 protected:
  Window() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw std::runtime_error("no pipe");
    screen_.emplace(std::vector<std::string>{"Xvfb", "-displayfd", std::to_string(ends[1]), "-screen", "0",
                                             "1280x720x24", "-nolisten", "tcp"});
    close(ends[1]);
    std::string display = ":";
    for (char digit = 0; read(ends[0], &digit, 1) == 1 && digit != '\n';) display += digit;
    close(ends[0]);
    if (display == ":") throw std::runtime_error("Xvfb did not start");
    setenv("DISPLAY", display.c_str(), 1);
    viewer_.emplace(std::vector<std::string>{SWARF_VIEWER, "example:ball-end", "--at=1",
                                             "--out=" + folder.path(),
                                             "--status=" + folder.path("status.json")});
  }

  /// The first status that passes the test.
  template <typename Test>
  Status until(const std::string& what, Test test) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(90);
    Status status;
    while (std::chrono::steady_clock::now() < deadline) {
      status = Status::parse(test::read_file(folder.path("status.json")), nullptr, false);
      if (status.is_object() && !status["taking_input"] && test(status)) return status;
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    throw std::runtime_error("waited in vain for " + what + " in " + status.dump());
  }

  Status until_equal(const std::string& field, const Status& value) {
    return until(field, [&](Status& status) { return status[field] == value; });
  }

  Status box_of(const std::string& control) {
    return until(control,
                 [&](Status& status) { return status["controls"].contains(control); })["controls"][control];
  }

  static void send(std::vector<std::string> words) {
    words.insert(words.begin(), "xdotool");
    Child(words).wait();
  }

  /// At shares of its width and height, from its top left.
  void point_at(const std::string& control, double across = 0.5, double down = 0.5) {
    const Status box = box_of(control);
    const auto at = [&](int axis, double share) {
      return std::to_string(
          std::lround(std::lerp(box[axis].get<double>(), box[axis + 2].get<double>(), share)));
    };
    send({"mousemove", at(0, across), at(1, down)});
  }

  void click(const std::string& control, double across = 0.5, double down = 0.5) {
    point_at(control, across, down);
    send({"click", "1"});
  }

  /// Wheels down the menu until the example is in sight, however many come before it.
  void open_example(std::string_view name) {
    const auto control = [](std::string_view example) { return fmt::format("example:{}", example); };
    click("examples");
    const std::string first = control(examples().front().name);
    point_at(first);
    Status shown = until(first, [&](Status& status) { return status["controls"].contains(first); });
    const auto entries = [](Status& status) {
      Status found;
      for (const auto& [key, box] : status["controls"].items())
        if (key.starts_with("example:")) found[key] = box;
      return found;
    };
    while (!shown["controls"].contains(control(name))) {
      send({"click", "5"});
      shown = until("the menu to scroll", [&](Status& status) { return entries(status) != entries(shown); });
    }
    click(control(name));
  }

  void enter(const std::string& control, const std::string& text) {
    click(control);
    send({"key", "ctrl+a"});
    send({"type", text + "\r"});
  }

  test::ScratchFolder folder;

 private:
  std::optional<Child> screen_, viewer_;
};

TEST_F(Window, SlowOpensAnExampleEditsItClicksTheMapSavesAndExports) {
  open_example("slot");
  until_equal("verdict", "chatter");
  click("play");
  until_equal("playing", false);

  enter("cut.speed", "fast");
  box_of("error:cut.speed");
  EXPECT_EQ(until_equal("current", false)["speed_rpm"], 9500) << "the last good cut stays";
  enter("cut.speed", "9000");
  EXPECT_EQ(until_equal("speed_rpm", 9000)["error"], "");

  // The shallowest cuts are stable at every speed.
  click("pin");
  click("map", 0.75, 0.985);
  const Status picked = until_equal("verdict", "stable");
  EXPECT_GT(picked["speed_rpm"], 9500);
  EXPECT_LT(picked["depth_mm"], 2);
  EXPECT_TRUE(picked["comparing"]);

  send({"key", "ctrl+s"});
  enter("file-name", "mine");
  EXPECT_EQ(until_equal("edited", false)["job"], folder.path("mine.toml"));
  const std::string saved = test::read_file(folder.path("mine.toml"));
  EXPECT_THAT(saved, StartsWith(std::string(find_example("slot").text.substr(0, 200))));
  EXPECT_THAT(saved,
              testing::ContainsRegex(fmt::format("speed = {:g} +# rpm", picked["speed_rpm"].get<double>())));

  click("export");
  click("export:view.png");
  enter("file-name", "window.png");
  until_equal("notice", "Wrote " + folder.path("window.png"));
  EXPECT_GT(std::filesystem::file_size(folder.path("window.png")), 30'000);

  folder.write("mine.toml", std::string(find_example("slot").text));
  EXPECT_EQ(until_equal("speed_rpm", 9500)["verdict"], "chatter");
}

}  // namespace
}  // namespace swarf
