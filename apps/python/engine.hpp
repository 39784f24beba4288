// A simulation as the bindings see it: without Kokkos's types, and safe to call in any order.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <cstdint>
#include <map>
#include <memory>
#include <set>

namespace anechoic::app {
class Simulation;
}

namespace anechoic::python {

class Agreement;

struct Axis {
  std::string name;
  std::vector<double> coordinates;
  std::int64_t stride;
};

enum class Number { real32, real64, complex128 };

/// The kinds of device, by DLPack's numbers.
enum class DeviceKind { cpu = 1, cuda = 2, rocm = 10 };

/// A field's values with their place, in the order of a dump.
struct Values {
  std::vector<Axis> axes;
  double time = 0;
  double unit = 1;                ///< The SI value of a 1.
  bool single_precision = false;  ///< The solver's precision, whatever `number` is.

  void* first = nullptr;
  Number number = Number::real64;
  DeviceKind device_kind = DeviceKind::cpu;
  int device = 0;
  std::shared_ptr<void> owner{};
};

class Engine {
 public:
  /// `communicator` is Fortran's handle, of which it keeps a duplicate.
  Engine(const app::DeckOptions& deck, const std::string& output, const std::string& restart,
         bool overwrite, std::optional<int> communicator);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  /// The following members stay valid after close().
  std::int64_t step = 0;
  std::int64_t steps = 0;
  double dt = 0;
  double length_unit = 0;
  double time_unit = 0;
  int rank = 0;
  int ranks = 1;
  std::string folder;
  std::vector<std::string> fields;
  std::vector<std::string> species;

  /// What the deck asks to have written.
  bool wants_output = false;
  bool has_window = false;

  /// The largest of the ranks' flags. It throws unless they have all named the same call.
  int agree(const std::string& call, int flag);

  /// These are collective.
  void advance(std::int64_t most);
  bool out_of_time();
  void stop();
  void checkpoint(const std::string& into, bool overwrite);
  std::vector<std::pair<std::string, double>> scalars();
  /// A field on all physical cells, on every rank.
  Values field(const std::string& name);

  /// These concern this rank alone.
  std::string summary();
  std::map<std::string, std::vector<double>> particles(const std::string& name);
  /// This rank's physical cells: in the solver's own memory, or copied to the host.
  Values view(const std::string& name);
  Values read(const std::string& name);
  /// Sets those cells, from values in the order (x, y, z) or (x, r, plane).
  void write(const std::string& name, const std::vector<double>& values);
  /// Ends the run. Its memory stays for as long as a view needs it.
  void close();

 private:
  struct Parts;

  app::Simulation& usable();
  void list_fields();

  std::unique_ptr<Agreement> agreement_;
  std::shared_ptr<Parts> parts_;
  std::set<std::string> checkpoint_folders_;
  bool failed_ = false;
  bool viewed_ = false;
};

}  // namespace anechoic::python
