#include <gmock/gmock.h>

#include <filesystem>

#include "engine/base/opened.h"
#include "tests/support/program.h"

namespace swarf {
namespace {

TEST(Start, NoLibraryIsTakenFromTheWorkingFolder) {
  const test::ScratchFolder folder;
  for (const char* name : {"libstdc++.so.6", "libm.so.6", "libcairo.so.2"})
    folder.write(name, "This is no library.");
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  const test::Outcome run = test::run_swarf({"map", "example:single-mode", "--speeds", "9000:10000:1000",
                                             "--depths", "0.1:0.2:0.1", "--out", "results"});
  std::filesystem::current_path(before);
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(Start, ALibraryThatIsMissingWhenItIsNeededIsNamed) {
  EXPECT_THAT([] { opened_function("libswarf-absent.so.1", "any"); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("needs libswarf-absent.so.1")));
}

}  // namespace
}  // namespace swarf
