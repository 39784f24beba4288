#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/support/devices.hpp>
#include <iomanip>
#include <iostream>

namespace anechoic::app {

int info(const mpi::Communicator& ranks) {
  auto lines = describe_build();
  lines.emplace_back("ranks", std::to_string(ranks.size()));
  int rank = 0;
  for (const std::string& device : devices_of_ranks(ranks))
    lines.emplace_back("rank " + std::to_string(rank++), device);
  for (const auto& [name, value] : lines) {
    if (ranks.rank() == 0) std::cout << std::left << std::setw(13) << name << value << "\n";
  }
  return 0;
}

}  // namespace anechoic::app
