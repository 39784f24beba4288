#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/runtime.hpp>
#include <cstdlib>
#include <filesystem>
#include <iostream>

namespace anechoic::app {
namespace {

std::vector<char*> c_strings(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

bool can_plot(const std::string& python) {
  std::vector<std::string> probe{
      python, "-c",
      "from importlib.util import find_spec as f; exit(not (f('h5py') and f('matplotlib')))"};
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, python.c_str(), nullptr, nullptr, c_strings(probe).data(), environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace

int plot(const PlotOptions& options) {
  // The build tree and an installation both keep the scripts here.
  const std::filesystem::path scripts =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "../share/anechoic/plot";
  std::vector<std::string> command{"", "-B", scripts.string()};
  if (!options.output.empty()) command.push_back("--output=" + options.output);
  if (!options.field.empty()) command.push_back("--field=" + options.field);
  if (options.step) command.push_back("--step=" + std::to_string(*options.step));
  command.emplace_back("--");
  command.insert(command.end(), options.inputs.begin(), options.inputs.end());

  const char* chosen = std::getenv("ANECHOIC_PYTHON");
  const auto candidates = chosen != nullptr ? std::vector<std::string>{chosen}
                                            : std::vector<std::string>{"python3", "/usr/bin/python3"};
  for (const std::string& python : candidates) {
    command.front() = python;
    if (can_plot(python)) execvp(python.c_str(), c_strings(command).data());
  }
  std::cerr << "error: plot needs Python 3 with h5py and matplotlib; install them, or set "
               "ANECHOIC_PYTHON to an interpreter that has them\n";
  return exit_failure;
}

}  // namespace anechoic::app
