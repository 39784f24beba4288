// All species of a run, and the particle-in-cell cycle that advances them with a Maxwell solver.
#pragma once

#include <anechoic/apps/pic/diagnostics/gauss_law.hpp>
#include <anechoic/apps/pic/species.hpp>
#include <anechoic/core/io/hdf5.hpp>

namespace anechoic::pic {

/// What the owner of the solvers does within the cycle.
struct CycleHooks {
  std::function<void()> prepare_sources;
  std::function<void()> advance_envelope;
  std::function<void()> move_window;
};

/// All calls but the accessors are collective.
template <class Real>
class ParticleSystem {
 public:
  using Chosen = std::vector<const Species<Real>*>;

  /// Adds its terms to the solver. `envelope` is null unless one pushes the particles.
  ParticleSystem(Context context, const std::vector<SpeciesSettings>& settings,
                 Maxwell<Real>& solver, envelope::Solver<Real>* envelope);

  const Context& context() const { return context_; }
  const Chosen& species() const { return all_; }
  /// All but the test particles.
  const Chosen& sources() const { return sources_; }

  /// Loads the particles at t = 0, and then has the solver's fields started.
  void start(const std::function<void()>& start_fields);
  /// One step of the particles and the fields.
  void advance(const CycleHooks& hooks);

  /// Between steps, fills mesh(density) from some species. χ also goes to the envelope's solver.
  void deposit(Density density, const Chosen& chosen) const;
  const ParticleMesh<Real>& mesh(Density density) const {
    return density == Density::charge ? coupling_.charge() : coupling_.current();
  }
  /// The largest change of div E − ρ on any node since the start.
  double gauss_error() const;

  /// Call it as a window starts. Returns ρ less its background, on and beyond the front face.
  Array<Real> start_window();

  /// Write and read a checkpoint. restore() throws std::runtime_error for a damaged file.
  void save(const io::Node& file) const;
  void restore(const std::filesystem::path& path, std::int64_t step);

 private:
  void watch_new_nodes();

  Context context_;
  Maxwell<Real>& solver_;
  Coupling<Real> coupling_;
  std::shared_ptr<GaussLaw<Real>> gauss_;
  std::vector<Species<Real>> species_;
  Chosen all_;
  Chosen sources_;
};

}  // namespace anechoic::pic
