// A solver with its sources, as the time loop sees it: without its precision or geometry.
#pragma once

#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/core/interpolation.hpp>
#include <anechoic/core/io/checkpoint.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace anechoic::app {

struct Scalar {
  std::string name;
  double value;
};

/// One of a solver's own arrays, on this rank's physical cells. It is valid until the next step.
struct LiveField {
  io::StoredField stored;
  io::Quantity quantity;
  Grid grid;
  Stagger stagger;
  double time;
  void* first = nullptr;  ///< In the device's memory.
  std::array<std::ptrdiff_t, 3> stride{};
};

/// All calls are collective.
class Model {
 public:
  virtual ~Model() = default;

  /// Either this sets the fields at t = 0, or the caller restores state() and then calls resume().
  virtual void start() = 0;
  virtual void resume(std::int64_t step) = 0;

  /// How many steps a CPU takes in one sweep; with 0, each kernel is launched on its own.
  virtual void fuse(int steps) = 0;
  /// Launches the steps, and does not wait for a device to finish them.
  virtual void advance(std::int64_t steps) = 0;

  virtual std::vector<Scalar> scalars() = 0;
  /// Launches a kernel that writes this rank's share of the fields at some points. Returns how
  /// many components that is: six for E and B, or two for the envelope.
  virtual int gather(const Gathering& gathering) = 0;
  /// The fields to dump, which are valid until the next step.
  virtual std::vector<io::Mesh> meshes() = 0;
  /// The meshes of ρ, J and χ that a series asks for.
  virtual std::vector<io::Mesh> densities(const DumpSeries& /*series*/) { return {}; }
  virtual std::vector<LiveField> live_fields() = 0;
  /// This rank's part of a species, or nothing from a model without particles.
  virtual std::map<std::string, std::vector<double>> particles(std::size_t /*species*/) {
    return {};
  }
  /// Adds what is not a mesh to a dump.
  virtual void extend_dump(const io::Node& /*file*/, const io::Node& /*iteration*/,
                           const DumpSeries& /*series*/) {}
  /// Save and restore what is not a field of state(). The second throws std::runtime_error for a
  /// damaged file.
  virtual void extend_checkpoint(const io::Node& /*file*/) {}
  virtual void restore_extension(const std::filesystem::path& /*path*/, std::int64_t /*step*/) {}
  /// The fields that a checkpoint holds, the solver's own first.
  virtual std::vector<io::StoredField> state() = 0;
  /// For each field of state(), whether this rank's part is finite.
  virtual std::vector<bool> finite() = 0;
  /// What is wrong with a species whose momenta have overflowed; empty if none has.
  virtual std::string fault_of_particles() { return ""; }
};

using Models = std::vector<std::unique_ptr<Model>>;

/// What the models and the outputs of a run are built from.
struct RunContext {
  const Settings& settings;
  const LayerPlan& layers;
  const mpi::Communicator& ranks;

  /// A solver's grid and faces, cut into ranks. Throws InputError if the deck asks for another
  /// number of ranks.
  Domain domain(SolverKind solver) const;
};

/// Turns the deck's run-time choices into types.
Models make_models(const RunContext& run);

/// Waits until the device has done all that the models have launched.
void wait_for_models();

std::vector<io::StoredField> state_of(const Models& models);
std::vector<Scalar> scalars_of(const Models& models);
std::vector<io::Mesh> meshes_of(const Models& models);
std::vector<LiveField> live_fields_of(const Models& models);

}  // namespace anechoic::app
