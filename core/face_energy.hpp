// The energy that has left through each absorbing face.
#pragma once

#include <anechoic/core/detail/yee/face_sums.hpp>
#include <anechoic/core/maxwell.hpp>

namespace anechoic {

/// Integrates the Poynting flux. Energy that comes in counts as negative.
template <class Real>
class FaceEnergy : public Term<Real> {
 public:
  /// Starts from 0 on the absorbing faces of the solver's domain.
  explicit FaceEnergy(const Domain& domain);

  void before_b(const Stage<Real>& stage) override;
  void after_b(const Stage<Real>& stage) override { before_b(stage); }
  State<Real> state() override { return sums_.state(); }

  /// This rank's share; none for a face that lets nothing through. While a wave is crossing a face,
  /// it is off by about half a cell's energy.
  ByFace<std::optional<double>> totals(const Execution& execution) const {
    return sums_.totals(execution);
  }

  /// The same, such that in vacuum the faces and the energy of measure() add up to a constant at
  /// every step. It needs open_balance() once after solver.start(), and balance_state() in
  /// checkpoints. Call solver.refresh_ghosts() on all ranks before either.
  ByFace<std::optional<double>> balance(const Execution& execution, Maxwell<Real>& solver);
  /// Notes what balance() is to count from.
  void open_balance(const Execution& execution, Maxwell<Real>& solver);
  /// The fields in which open_balance() keeps the starting energies.
  State<Real> balance_state() { return sums_.rim_state(); }

 private:
  template <class Account>
  void enter_pending(const Execution& execution, Maxwell<Real>& solver, Account& account) const;

  detail::FaceSums<Real> sums_;
};

}  // namespace anechoic
