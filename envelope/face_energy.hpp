// The envelope's energy that has left through each layer.
#pragma once

#include <anechoic/core/face_energy.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::envelope {

/// Integrates the flux of Derived::energy_density, one and a half cells inside each face, where an
/// injected laser is whole. Energy that comes in counts as negative.
template <class Real>
class FaceEnergy : public Term<Real> {
 public:
  /// Starts from 0 on the layers of the solver's domain.
  explicit FaceEnergy(const Domain& domain);

  void after(const Stage<Real>& stage) override;
  State<Real> state() override { return sums_.state(); }

  /// This rank's share; none for a face without a layer.
  ByFace<std::optional<double>> totals(const Execution& execution) const {
    return sums_.totals(execution);
  }

  /// The same at the faces themselves, such that they and the energy of measure() add up to a
  /// constant at every step. It needs open_balance() once after solver.start(), and
  /// balance_state() in checkpoints.
  ByFace<std::optional<double>> balance(const Execution& execution, Solver<Real>& solver);
  /// Notes what balance() is to count from.
  void open_balance(const Execution& execution, Solver<Real>& solver);
  /// The fields in which open_balance() keeps the starting energies.
  State<Real> balance_state() { return sums_.rim_state(); }

 private:
  template <class Account>
  void enter_rims(Solver<Real>& solver, Account& account) const;

  Grid grid_;
  anechoic::detail::FaceSums<Real> sums_;
};

}  // namespace anechoic::envelope
