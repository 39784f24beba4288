// `anechoic bench`: throughput of each solver, beside the roofline, Meep and Smilei.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <string>
#include <vector>

namespace anechoic::perf {

std::vector<std::string> solver_names();

struct BenchOptions {
  std::string json;
  std::vector<std::string> solvers = solver_names();
  std::vector<std::string> precisions{"double", "single"};
  std::vector<double> scales{0.25, 0.5, 1};
  int repeats = 5;
  std::string stencil;  ///< Empty for the default.
  bool weak = false;
  bool meep = true;
  std::string smilei;  ///< The path of Smilei's program.
};

int bench(const BenchOptions& options, const mpi::Communicator& ranks);

}  // namespace anechoic::perf
