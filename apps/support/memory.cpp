#include <unistd.h>

#include <algorithm>
#include <anechoic/apps/support/memory.hpp>
#include <cmath>
#include <fstream>
#include <sstream>
#include <string>

namespace anechoic::app {
namespace {

/// The number that follows a name at the start of a line.
double value_in(const char* path, const std::string& name, double otherwise) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    double value = 0;
    if (line.rfind(name, 0) == 0 && std::istringstream(line.substr(name.size())) >> value)
      return value;
  }
  return otherwise;
}

}  // namespace

bool is_out_of_memory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         std::string(error.what()).find("failed to allocate") != std::string::npos;
}

double node_memory() {
  return std::min(
      {static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
       value_in("/sys/fs/cgroup/memory.max", "", HUGE_VAL),
       value_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", HUGE_VAL)});
}

void require_free_memory(double bytes) {
  constexpr double worth_asking = 1 << 20;
  if (bytes < worth_asking) return;
  const double on_node = 1024 * (value_in("/proc/meminfo", "MemAvailable:", HUGE_VAL) +
                                 value_in("/proc/meminfo", "SwapFree:", 0));
  const double in_job = value_in("/sys/fs/cgroup/memory.max", "", HUGE_VAL) -
                        value_in("/sys/fs/cgroup/memory.stat", "anon ", 0);
  if (bytes > std::min(on_node, in_job)) throw std::bad_alloc();
}

}  // namespace anechoic::app
