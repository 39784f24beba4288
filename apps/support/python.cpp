#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <anechoic/apps/support/python.hpp>
#include <array>
#include <cstdlib>
#include <filesystem>

namespace anechoic::app {
namespace {

int spawn(std::vector<std::string> words, std::string* output) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return 1;
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  if (output != nullptr) posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  for (char letter = 0; output != nullptr && read(ends[0], &letter, 1) == 1;) *output += letter;
  close(ends[0]);
  int status = 0;
  const bool exited = error == 0 && waitpid(child, &status, 0) == child && WIFEXITED(status);
  return exited ? WEXITSTATUS(status) : 1;
}

}  // namespace

std::optional<Python> Python::find(const std::vector<std::string>& modules) {
  const char* chosen = std::getenv("ANECHOIC_PYTHON");
  const auto candidates = chosen != nullptr
                              ? std::vector<std::string>{chosen}
                              : std::vector<std::string>{"python3", "/usr/bin/python3"};
  for (const std::string& program : candidates) {
    std::vector<std::string> probe{
        program, "-c",
        "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"};
    probe.insert(probe.end(), modules.begin(), modules.end());
    if (spawn(probe, nullptr) == 0) return Python(program);
  }
  return {};
}

int Python::run(const std::string& script, const std::vector<std::string>& arguments,
                std::string* output) const {
  // The build tree and an installation both keep the scripts here.
  const std::filesystem::path scripts =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "../share/anechoic";
  std::vector<std::string> words{program_, "-B", (scripts / script).string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return spawn(words, output);
}

}  // namespace anechoic::app
