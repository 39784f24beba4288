// The currents in the slabs: those that particles deposit, and the host's own on the high faces.
#pragma once

#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/maxwell.hpp>

namespace anechoic::attached::detail {

template <class Real>
class Currents {
 public:
  Currents(Shell<Real>& shell, const std::vector<MaxwellBox<Real>>& boxes, const Reading& reading);

  /// For a slab's solver, in the order of the slabs.
  std::shared_ptr<Term<Real>> add_slab(const ByFace<pml::Profile>& profiles);

  Deposits<Real> deposits(int box) const;
  void deposit(const Execution& execution, const std::vector<Share<Real>>& shares, int box) const;
  /// Brings every share to the slab that owns its point. Collective.
  void collect(const Execution& execution) { collect_.run(execution); }
  typename Shell<Real>::Legs clearing() const;

 private:
  struct Slab {
    Box box;  ///< With its margin.
    anechoic::detail::Buffer<Real> memory;
    Vector<Real> current;
    std::shared_ptr<pml::LeavingCharges<Real>> term;
  };

  typename Shell<Real>::Legs collecting() const;
  End<Real> end(const Region& slab, int component, const Box& box, const Index& image = {}) const;

  Shell<Real>& shell_;
  Reading reading_;
  std::vector<std::vector<HostField<Real>>> hosts_;
  std::vector<Slab> slabs_;
  Route<Real>& collect_;
};

}  // namespace anechoic::attached::detail
