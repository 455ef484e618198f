#include "apps/cli/command_line.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "engine/base/spelling.h"

namespace swarf::cli {
namespace {

constexpr int kMostThreads = 4096;

void add_option(CLI::App& app, const Option& option, Call::Values& values) {
  if (option.name.starts_with('-') && option.value.empty()) {
    app.add_flag_callback(
        option.name, [&values, name = option.name] { values[name] = {""}; }, option.help);
    return;
  }
  const auto keep = [&values, name = option.name](const CLI::results_t& typed) {
    values[name] = typed;
    return true;
  };
  app.add_option(option.name, keep, option.help)
      ->type_name(option.value)
      ->required(option.required)
      ->allow_extra_args(option.repeatable && !option.name.starts_with('-'))
      ->multi_option_policy(option.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                              : CLI::MultiOptionPolicy::Throw);
}

void check_command_name(std::string_view word, std::span<const Command> commands) {
  std::vector<std::string_view> names;
  for (const Command& command : commands) names.push_back(command.name);
  if (word.starts_with('-') || std::find(names.begin(), names.end(), word) != names.end()) return;
  throw InputError({}, fmt::format("there is no command \"{}\"", excerpt(word)),
                   fmt::format("`swarf --help` lists them. Did you mean {}?", nearest(word, names)));
}

}  // namespace

std::string version() { return "swarf " SWARF_VERSION; }

std::vector<Option> common_options() {
  std::vector<Option> options{{"--json", "", "Prints one JSON object in place of the summary"},
                              {"--out", "DIR", "Writes tables and plots to this folder"},
                              {"--threads", "N", "Uses at most this many threads (default: every core)"}};
  for (const Option& option : figure_options()) options.push_back(option);
  return options;
}

std::optional<Request> parse_command_line(int argc, const char* const* argv,
                                          std::span<const Command> commands) {
  CLI::App app("A virtual milling machine: will this cut chatter, and what should be run instead?", "swarf");
  app.footer("To start: swarf example flexure > job.toml, then swarf simulate job.toml --out results");
  app.set_version_flag("--version", version());
  app.require_subcommand(1);
  Request request;
  for (const Command& command : commands) {
    CLI::App& sub = *app.add_subcommand(command.name, command.help);
    sub.callback([&] { request.command = &command; });
    // Declaring every command's options takes as long as reading a job.
    if (argc < 2 || (argv[1] != command.name && argv[1][0] != '-')) continue;
    for (const Option& option : command.options) add_option(sub, option, request.values);
    for (const Option& option : common_options()) {
      if (option.name != "--threads") {
        add_option(sub, option, request.values);
        continue;
      }
      sub.add_option(option.name, request.threads, option.help)
          ->type_name(option.value)
          ->check(CLI::Range(1, kMostThreads).description(""));
    }
  }
  if (argc < 2 || std::string_view(argv[1]) == "help") {
    fmt::print("{}", app.help());
    return std::nullopt;
  }
  check_command_name(argv[1], commands);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0)
      throw InputError(
          {}, error.what(),
          fmt::format("See `swarf {}--help`", argv[1][0] == '-' ? "" : std::string(argv[1]) + " "));
    app.exit(error);
    return std::nullopt;
  }
  return request;
}

}  // namespace swarf::cli
