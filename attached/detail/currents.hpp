// The currents in the slabs: those that particles deposit, and the host's own on the high faces.
#pragma once

#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/maxwell.hpp>

namespace anechoic::attached::detail {

template <class Real>
class Currents {
 public:
  Currents(Shell<Real>& shell, const std::vector<MaxwellBox<Real>>& boxes, const Reading& reading);

  /// Makes the term for a slab's solver. Call it for each slab, in their order.
  std::shared_ptr<Term<Real>> add_slab(const ByFace<pml::Profile>& profiles);

  Deposits<Real> deposits(int box) const;
  void deposit(const Execution& execution, const std::vector<Share<Real>>& shares, int box) const;
  /// Brings every share to the slab that owns its point. Collective.
  void sum_ghosts(const Execution& execution) { sum_ghosts_.run(execution); }
  /// The copies that set all currents to 0 for the next step.
  typename Shell<Real>::Copies clearing() const;

 private:
  struct Slab {
    Box box;  ///< The slab's points, and deposit_reach ghosts all round.
    anechoic::detail::Buffer<Real> memory;
    Vector<Real> current;
    std::shared_ptr<pml::LeavingCharges<Real>> term;
  };

  typename Shell<Real>::Copies sums() const;
  Endpoint<Real> end(const Region& slab, int component, const Box& box,
                     const Index& image = {}) const;

  Shell<Real>& shell_;
  Reading reading_;
  std::vector<std::vector<HostField<Real>>> hosts_;
  std::vector<Slab> slabs_;
  Route<Real>& sum_ghosts_;
};

}  // namespace anechoic::attached::detail
