// The program's commands. Each returns its exit status or throws.
#pragma once

#include <anechoic/apps/run/simulation.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

struct CompareOptions {
  std::string folder;
  std::string reference;
  std::optional<double> tolerance;
};

struct PlotOptions {
  std::vector<std::string> inputs;
  std::string output;
  std::string field;
  std::string species;
  std::optional<long long> step;
  bool exports = false;  ///< Whether the species is written as a beam, and not drawn.
};

int run(const DeckOptions& deck, RunOptions options, const mpi::Communicator& ranks);
int check(const DeckOptions& deck, const mpi::Communicator& ranks);
int reflect(const DeckOptions& deck, const std::string& json_path, const mpi::Communicator& ranks);
int compare(const CompareOptions& options, const mpi::Communicator& ranks);
int selftest(const mpi::Communicator& ranks);
int info(const mpi::Communicator& ranks);
int plot(const PlotOptions& options);

}  // namespace anechoic::app
