// The program's commands. Each returns its exit status or throws.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

struct DeckOptions {
  std::string path;
  std::vector<std::string> overrides;
};

/// Rank 0 reads the file for all, and prints the warnings.
Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   bool lasers_as_in_format_1 = false);

struct RunOptions {
  std::string output;
  std::string restart;
  bool overwrite = false;
};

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
};

int run(const DeckOptions& deck, const RunOptions& options, const mpi::Communicator& ranks);
int check(const DeckOptions& deck, const mpi::Communicator& ranks);
int reflect(const DeckOptions& deck, const std::string& json_path, const mpi::Communicator& ranks);
int compare(const CompareOptions& options, const mpi::Communicator& ranks);
int selftest(const mpi::Communicator& ranks);
int info(const mpi::Communicator& ranks);
int plot(const PlotOptions& options);

}  // namespace anechoic::app
