// A simulation as the bindings see it: without Kokkos's types, and safe to call in any order.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/python/values.hpp>
#include <map>
#include <set>

namespace anechoic::python {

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
  Values field(const std::string& name);

  /// These concern this rank alone.
  std::string summary();
  std::map<std::string, std::vector<double>> particles(const std::string& name);
  Values view(const std::string& name);
  Values read(const std::string& name);
  void write(const std::string& name, const std::vector<double>& values);
  /// Ends the run. Its memory stays for as long as a view needs it.
  void close();

 private:
  struct Parts;

  Parts& usable();

  std::shared_ptr<Parts> parts_;
  std::set<std::string> checkpoint_folders_;
  bool failed_ = false;
  bool viewed_ = false;
};

}  // namespace anechoic::python
