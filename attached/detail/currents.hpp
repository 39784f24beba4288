// The currents in the slabs: those that particles deposit, and the host's own near the faces.
#pragma once

#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <anechoic/core/kernels.hpp>
#include <stdexcept>

namespace anechoic::attached::detail {

template <class Real>
struct AddShares {
  Deposits<Real> deposits;
  kernels::Span<Share<Real>> shares;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const { deposits.add(shares[n]); }
};

template <class Real>
class Currents {
 public:
  Currents(Shell<Real>& shell, std::size_t boxes, const MaxwellOptions& options)
      : shell_(shell),
        reading_(options.j),
        shape_(options.shape),
        ghosts_(options.currents ? deposit_reach : 0),
        components_(options.oblique_exits || options.shape.order > 0 ? 9 : 3),
        hosts_(boxes),
        sum_ghosts_(shell.add_route([this] { return sums(); })) {}

  void add_host_current(int number, const std::array<HostArray<Real>, 3>& current) {
    const Grid& grid = shell_.setup().grid;
    for (int c = 0; c < 3; ++c) {
      hosts_[number].emplace_back(std::string("J") + grid.axis_name(c), shell_.on_box(number),
                                  grid.stagger(FieldKind::electric, c), current[c],
                                  shell_.setup().arrays_on_host, reading_.unit[c],
                                  reading_.background[c]);
    }
  }

  /// Adds the terms to a slab's solver. Call it for each slab, in their order.
  void add_slab(anechoic::Maxwell<Real>& solver, const ByFace<pml::Profile>& profiles) {
    const Region& region = shell_.slabs().at(slabs_.size());
    Slab& slab = slabs_.emplace_back();
    slab.box = grown(region.points, ghosts_, shell_.setup().grid);
    slab.memory = {"anechoic::attached::current",
                   components_ * static_cast<std::size_t>(slab.box.volume())};
    const Domain domain = shell_.on_slab(region);
    const std::array<std::ptrdiff_t, 3> along_x{1, slab.box.extent(0),
                                                slab.box.plane(2, 0).volume()};
    for (int c = 0; c < components_; ++c) {
      Real* const first = slab.memory.data() + c * slab.box.volume();
      slab.vectors[c / 3].component[c % 3] = domain.row_axis() == 0
                                                 ? strided_array(first, slab.box, along_x)
                                                 : packed_array(first, slab.box);
    }
    // Where no charges leave, nothing fades.
    const bool fades = ghosts_ > 0 || shape_.order > 0;
    slab.term = std::make_shared<pml::LeavingCharges<Real>>(
        domain, shell_.setup().dt, profiles, slab.vectors[0],
        fades ? std::nullopt : std::optional(slab.vectors[0]));
    solver.add(slab.term);
    if (components_ == 3) return;
    const typename pml::ObliqueExits<Real>::Sources sources{"slab", domain.global(),
                                                            slab.vectors[1], slab.vectors[2]};
    solver.add(std::make_shared<pml::ObliqueExits<Real>>(domain, shell_.setup().dt, profiles,
                                                         std::vector{sources}));
  }

  /// A slab's J. With oblique exits, K and M follow it in memory.
  const Vector<Real>& current(int slab) const { return slabs_[slab].vectors[0]; }
  std::ptrdiff_t vector_size(int slab) const { return 3 * slabs_[slab].box.volume(); }

  /// The ends of a window that moves in its own form have no stretch, and so no fading.
  void set_fading_along_x(bool fades) { fades_along_x_ = fades; }
  /// On a rank with slabs.
  pml::Fading<Real> fading() const {
    pml::Fading<Real> fading = slabs_.front().term->fading();
    for (int side = low; side <= high && !fades_along_x_; ++side) fading.damping[0][side] = {};
    return fading;
  }

  Deposits<Real> deposits(int box) const {
    if (ghosts_ == 0) throw std::logic_error("layers take deposits only if set up with currents");
    const Domain domain = shell_.on_box(box);
    Deposits<Real> found{};
    found.interior = domain.interior();
    // Only a layer ends the host's own points: beyond any other face they are its ghosts.
    for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
      if (domain.face(axis, low).layer_cells == 0) found.interior.lo[axis] -= deposit_reach;
      if (domain.face(axis, high).layer_cells == 0) found.interior.hi[axis] += deposit_reach;
    }
    for (int c = 0; c < 3; ++c) {
      found.unit[c] = static_cast<Real>(reading_.unit[c]);
      found.stagger[c] = domain.grid().stagger(FieldKind::electric, c);
    }
    for (const Region& region : shell_.slabs()) {
      if (region.box != box) continue;
      const Slab& slab = slabs_[region.slab];
      found.boxes[found.count] = slab.box;
      found.vector_size[found.count] = vector_size(region.slab);
      found.current[found.count++] = slab.vectors[0];
      found.fading = fading();
      if (components_ > 3) found.exits = pml::exit_faces(domain, shell_.setup().dt, found.fading);
    }
    return found;
  }

  void deposit(const Execution& execution, const std::vector<Share<Real>>& shares, int box) const {
    const Deposits<Real> into = deposits(box);
    for (const Share<Real>& share : shares) {
      if (share.component < 0 || share.component > 2)
        throw std::out_of_range("a current has the components 0, 1 and 2");
    }
    if (shares.empty()) return;
    kernels::with_pinned_copy(
        execution, shares.data(), shares.size() * sizeof(Share<Real>), [&](void* copy) {
          kernels::for_each(
              execution, "anechoic::attached::deposit", static_cast<int>(shares.size()),
              AddShares<Real>{into,
                              kernels::span_of(static_cast<Share<Real>*>(copy), shares.size())});
        });
  }

  /// Brings every share to the slab that owns its point. Collective.
  void sum_ghosts(const Execution& execution) { sum_ghosts_.run(execution); }
  /// The copies that set all currents to 0 for the next step.
  typename Shell<Real>::Copies clearing() const {
    typename Shell<Real>::Copies copies;
    for (const Region& slab : shell_.slabs()) {
      const Box& box = slabs_[slab.slab].box;
      for (int c = 0; c < components_; ++c) {
        copies.push_back({box, end(slab, c, box), end(slab, c, box)});
        copies.back().from.unit = 0;
      }
    }
    return copies;
  }

 private:
  struct Slab {
    Box box;  ///< The slab's points, and ghosts for a host's deposit.
    anechoic::detail::Buffer<Real> memory;
    Vector<Real> vectors[3];  ///< J, and for oblique exits K and M.
    std::shared_ptr<pml::LeavingCharges<Real>> term;
  };

  typename Shell<Real>::Copies sums() const {
    const Grid& grid = shell_.setup().grid;
    typename Shell<Real>::Copies copies;
    for (const Link& link : shell_.regions().from_ghosts(ghosts_)) {
      for (int c = 0; c < components_; ++c)
        copies.push_back(
            {link.box, end(link.from, c, link.box, link.image), end(link.to, c, link.box), true});
    }
    for (const Region& slab : shell_.slabs()) {
      for (int c = 0; c < static_cast<int>(hosts_[slab.box].size()); ++c) {
        Box box = grid.closed_box(grid.stagger(FieldKind::electric, c));
        // A particle's shape reaches into the layer, and it may end its step a cell outside.
        for (int axis = 0; axis < grid.dimensions() && shape_.order > 0; ++axis)
          box = box.grown(axis, shape_.reach(axis) + 1);
        box = intersection(intersection(box, slab.points), hosts_[slab.box][c].held());
        if (!box.empty())
          copies.push_back({box, hosts_[slab.box][c].end(slab.rank, box), end(slab, c, box), true});
      }
    }
    return copies;
  }

  Endpoint<Real> end(const Region& slab, int component, const Box& box,
                     const Index& image = {}) const {
    if (slab.rank != shell_.setup().ranks.rank) return {slab.rank};
    const Array<Real> array = slabs_[slab.slab].vectors[component / 3][component % 3];
    return {slab.rank, {{box, moved(array, image)}}};
  }

  Shell<Real>& shell_;
  Reading reading_;
  ParticleShape shape_;
  int ghosts_;
  int components_;
  bool fades_along_x_ = true;
  std::vector<std::vector<HostField<Real>>> hosts_;
  std::vector<Slab> slabs_;
  Route<Real>& sum_ghosts_;
};

}  // namespace anechoic::attached::detail
