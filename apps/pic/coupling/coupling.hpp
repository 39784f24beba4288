// Joins particles to a solver: its fields go to their mesh, and their current into its update.
#pragma once

#include <anechoic/apps/pic/coupling/applied_fields.hpp>
#include <anechoic/apps/pic/coupling/envelope_link.hpp>
#include <anechoic/apps/pic/coupling/exit_sources.hpp>
#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/kernels/fading_table.hpp>
#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {

/// All calls are collective.
template <class Real>
class Coupling {
 public:
  /// Adds the current to the solver. `envelope` is null unless one pushes the particles.
  Coupling(Maxwell<Real>& solver, envelope::Solver<Real>* envelope, const Context& context);

  const ParticleMesh<Real>& fields() const { return fields_; }
  const ParticleMesh<Real>& current() const { return current_; }
  /// The current before it fades in the layers, if they have α > 0.
  const std::optional<ParticleMesh<Real>>& unfaded() const { return unfaded_; }
  const ParticleMesh<Real>& charge() const { return charge_; }
  const FadingTable<Real>& fading() const { return fading_; }
  /// Null if no layer takes the sources of oblique exits.
  const ExitSources<Real>* exits() const { return exits_.get(); }
  Maxwell<Real>& solver() const { return solver_; }

  /// Copies E, B and an envelope's Φ as they are now.
  void take_fields() const;
  /// The same, with the applied fields added: all that the particles feel.
  void take_forces() const;
  /// Clears current() or charge(), lets particles deposit on it, and makes it a density. That may
  /// overwrite fields(). With the current, an envelope gets its χ.
  void collect_current(const std::function<void()>& deposit) const;
  void collect_charge(const std::function<void()>& deposit) const;

 private:
  Maxwell<Real>& solver_;
  std::optional<EnvelopeLink<Real>> envelope_;
  const Context& context_;
  ParticleMesh<Real> fields_;
  ParticleMesh<Real> current_;
  std::optional<ParticleMesh<Real>> unfaded_;
  ParticleMesh<Real> charge_;
  std::unique_ptr<AppliedFields<Real>> applied_;
  std::shared_ptr<pml::LeavingCharges<Real>> drive_;
  FadingTable<Real> fading_;
  std::unique_ptr<ExitSources<Real>> exits_;
};

}  // namespace anechoic::pic
