#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/support/python.hpp>
#include <stdexcept>

namespace anechoic::app {

int plot(const PlotOptions& options) {
  const auto python = Python::find({"h5py", "matplotlib"});
  if (!python) {
    throw std::runtime_error(
        "plot and export need Python 3 with h5py and matplotlib; install them, or set "
        "ANECHOIC_PYTHON to an "
        "interpreter that has them");
  }
  std::vector<std::string> arguments;
  if (!options.output.empty()) arguments.push_back("--output=" + options.output);
  if (!options.field.empty()) arguments.push_back("--field=" + options.field);
  if (!options.species.empty()) arguments.push_back("--species=" + options.species);
  if (options.step) arguments.push_back("--step=" + std::to_string(*options.step));
  if (options.exports) arguments.emplace_back("--export");
  arguments.emplace_back("--");
  arguments.insert(arguments.end(), options.inputs.begin(), options.inputs.end());
  return python->run("plot", arguments);
}

}  // namespace anechoic::app
