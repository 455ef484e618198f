#include <csignal>
#include <cstdio>
#include <new>
#include <system_error>

#include "apps/cli/command_line.h"
#include "apps/cli/commands.h"
#include "apps/cli/join_cluster.h"
#include "engine/base/threads.h"

namespace {

constexpr int kDone = 0, kFailed = 1, kBadInput = 2;

swarf::Progress progress;

/// The first Ctrl-C asks the work to stop and keep what it has. A second ends the program.
void catch_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { progress.cancel(); };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  // A cluster's scheduler ends a job this way.
  sigaction(SIGTERM, &action, nullptr);
  // A quota on the size of files then fails the write, which cleans up after itself.
  std::signal(SIGXFSZ, SIG_IGN);
}

/// Small plans come and go by the hundred. The allocator hands their pages back and fetches them again each
/// time, until it has once seen a larger block freed.
void keep_freed_memory() {
  void* volatile block = ::operator new (size_t{4} << 20);
  ::operator delete(block);
}

void run(int argc, const char* const* argv) {
  const std::vector<swarf::cli::Command> commands = swarf::cli::all_commands();
  std::optional<swarf::cli::Request> request = swarf::cli::parse_command_line(argc, argv, commands);
  if (!request) return;
  std::optional<swarf::ThreadLimit> limit;
  if (request->threads) {
    limit.emplace(*request->threads);
    request->values["--threads"] = {std::to_string(*request->threads)};
  }
  catch_interrupt();
  keep_freed_memory();
  std::unique_ptr<swarf::Cluster> cluster;
  if (request->command->runs_on_clusters)
    cluster = swarf::cli::join_cluster({argv, static_cast<size_t>(argc)});
  swarf::cli::Call call(request->command->name, std::move(request->values), progress, cluster.get());
  try {
    request->command->run(call);
  } catch (const std::exception& error) {
    if (cluster) cluster->leave(error.what());
    // The leader speaks for all.
    if (call.leads()) throw;
    return;
  }
  if (cluster) cluster->leave("");
  if (std::fflush(stdout) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot write the result");
}

int fail(int status, const char* message) {
  std::fflush(stdout);
  std::fprintf(stderr, "swarf: %s\n", message);
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    run(argc, argv);
    return kDone;
  } catch (const swarf::InputError& error) {
    return fail(kBadInput, error.what());
  } catch (const std::bad_alloc&) {
    return fail(kFailed, "out of memory. Try fewer --threads, or a smaller job.");
  } catch (const std::exception& error) {
    return fail(kFailed, error.what());
  }
}
