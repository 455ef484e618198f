#include <fmt/core.h>

#include "apps/cli/command_line.h"
#include "apps/cli/commands.h"
#include "apps/cli/printed_text.h"
#include "engine/job/keys.h"

namespace swarf::cli {
namespace {

/// A line of running text, in which nothing can act as a request or an escape.
std::string roff(std::string_view text) {
  std::string line = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
  bool in_code = false;
  for (const char c : text) {
    in_code = in_code != (c == '`');
    line += c == '`' ? (in_code ? "\\fB" : "\\fR") : c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c);
  }
  return line + '\n';
}

std::string entry(std::string_view term, std::string_view text) { return ".TP\n" + roff(term) + roff(text); }

std::string usage(const Option& option) {
  return fmt::format("`{}`{}{}", option.name, option.value.empty() ? "" : " ", option.value);
}

std::string command_section(const Command& command) {
  std::string synopsis = fmt::format("`swarf {}`", command.name), entries;
  for (const Option& option : command.options) {
    synopsis += (option.required ? " " + usage(option) : " [" + usage(option) + "]") +
                (option.repeatable ? "..." : "");
    entries += entry(usage(option), option.help);
  }
  return ".SS " + roff(command.name) + roff(synopsis) + ".PP\n" + roff(command.help + ".") + entries;
}

std::string key_section(const KeyTable& table) {
  std::string text =
      ".SS " + roff(table.repeated ? fmt::format("[[{}]]", table.name) : fmt::format("[{}]", table.name)) +
      roff(table.help);
  for (const Key& key : table.keys) {
    text += entry(fmt::format("`{}`: {}{}{}", key.path.substr(table.name.size() + 1), key.allowed(),
                              key.fallback.empty() ? "" : "; default ", key.fallback),
                  key.help);
  }
  return text;
}

std::string manual() {
  std::string text =
      fmt::format(".\\\" -*- coding: UTF-8 -*-\n.TH SWARF 1 \"\" \"{}\"\n.nh\n.ad l\n", version());
  text +=
      ".SH NAME\nswarf \\- a virtual milling machine\n.SH SYNOPSIS\n" + roff("`swarf` COMMAND [OPTION]...");
  text += ".SH DESCRIPTION\n" +
          roff(
              "swarf predicts the forces, chatter and finish of a milling cut. A JOB is a TOML file, or "
              "example:NAME for one of those that `swarf example` lists.");
  text += ".SH OPTIONS\nEvery command takes these.\n";
  for (const Option& option : common_options()) text += entry(usage(option), option.help);
  text += ".SH COMMANDS\n";
  for (const Command& command : all_commands()) text += command_section(command);
  text +=
      ".SH THE JOB FILE\n" +
      roff("It opens with `format = 1`. A bare number is in the unit shown, and a string carries its own.");
  for (const KeyTable& table : job_tables())
    if (!table.name.empty()) text += key_section(table);
  return text + ".SH EXIT STATUS\n" + entry("0", "Done. Chatter is a result.") +
         entry("1", "Interrupted, or failed for a cause other than the input.") +
         entry("2", "Bad input. The message names the place and the remedy.");
}

void call_manual(Call& call) { report_text(call, "swarf.1", manual()); }

}  // namespace

Command manual_command() {
  return {"manual", "Prints the manual page: swarf manual | man -l -", {}, call_manual};
}

}  // namespace swarf::cli
