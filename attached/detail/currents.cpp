#include <anechoic/attached/detail/currents.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <anechoic/core/kernels.hpp>
#include <stdexcept>

namespace anechoic::attached::detail {
namespace {

template <class Real>
struct AddShares {
  Deposits<Real> deposits;
  kernels::Span<Share<Real>> shares;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const { deposits.add(shares[n]); }
};

}  // namespace

template <class Real>
Currents<Real>::Currents(Shell<Real>& shell, const std::vector<MaxwellBox<Real>>& boxes,
                         const Reading& reading)
    : shell_(shell),
      reading_(reading),
      hosts_(boxes.size()),
      sum_ghosts_(shell.add_route([this] { return sums(); })) {
  const Grid& grid = shell.setup().grid;
  for (int n = 0; n < static_cast<int>(boxes.size()); ++n) {
    for (int c = 0; c < 3 && boxes[n].current; ++c) {
      hosts_[n].emplace_back(std::string("J") + grid.axis_name(c), shell.on_box(n),
                             grid.stagger(FieldKind::electric, c), (*boxes[n].current)[c],
                             shell.setup().arrays_on_host, reading.unit[c], reading.background[c]);
    }
  }
}

template <class Real>
std::shared_ptr<Term<Real>> Currents<Real>::add_slab(const ByFace<pml::Profile>& profiles) {
  const Region& region = shell_.slabs().at(slabs_.size());
  Slab& slab = slabs_.emplace_back();
  slab.box = grown(region.points, deposit_reach, shell_.setup().grid);
  slab.memory = {"anechoic::attached::current", 3 * static_cast<std::size_t>(slab.box.volume())};
  const Domain domain = shell_.on_slab(region);
  const std::array<std::ptrdiff_t, 3> along_x{1, slab.box.extent(0), slab.box.plane(2, 0).volume()};
  for (int c = 0; c < 3; ++c) {
    Real* const first = slab.memory.data() + c * slab.box.volume();
    slab.current.component[c] = domain.row_axis() == 0 ? strided_array(first, slab.box, along_x)
                                                       : packed_array(first, slab.box);
  }
  slab.term = std::make_shared<pml::LeavingCharges<Real>>(domain, shell_.setup().dt, profiles,
                                                          slab.current);
  return slab.term;
}

template <class Real>
Deposits<Real> Currents<Real>::deposits(int box) const {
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
    found.current[found.count++] = slab.current;
    found.fading = slab.term->fading();
  }
  return found;
}

template <class Real>
void Currents<Real>::deposit(const Execution& execution, const std::vector<Share<Real>>& shares,
                             int box) const {
  const Deposits<Real> into = deposits(box);
  for (const Share<Real>& share : shares) {
    if (share.component < 0 || share.component > 2)
      throw std::out_of_range("a current has the components 0, 1 and 2");
  }
  if (shares.empty()) return;
  kernels::with_pinned_copy(
      execution, shares.data(), shares.size() * sizeof(Share<Real>), [&](void* copy) {
        kernels::for_each(execution, "anechoic::attached::deposit", static_cast<int>(shares.size()),
                          AddShares<Real>{into, kernels::span_of(static_cast<Share<Real>*>(copy),
                                                                 shares.size())});
      });
}

template <class Real>
Endpoint<Real> Currents<Real>::end(const Region& slab, int component, const Box& box,
                                   const Index& image) const {
  if (slab.rank != shell_.setup().ranks.rank) return {slab.rank};
  const Array<Real> array = slabs_[slab.slab].current[component];
  return {slab.rank, {{box, moved(array, image)}}};
}

template <class Real>
typename Shell<Real>::Copies Currents<Real>::sums() const {
  const Grid& grid = shell_.setup().grid;
  typename Shell<Real>::Copies copies;
  for (const Link& link : shell_.regions().from_ghosts(deposit_reach)) {
    for (int c = 0; c < 3; ++c)
      copies.push_back(
          {link.box, end(link.from, c, link.box, link.image), end(link.to, c, link.box), true});
  }
  for (const Region& slab : shell_.slabs()) {
    for (int c = 0; c < static_cast<int>(hosts_[slab.box].size()); ++c) {
      const Box box =
          intersection(slab.points, grid.closed_box(grid.stagger(FieldKind::electric, c)));
      if (!box.empty())
        copies.push_back({box, hosts_[slab.box][c].end(slab.rank, box), end(slab, c, box), true});
    }
  }
  return copies;
}

template <class Real>
typename Shell<Real>::Copies Currents<Real>::clearing() const {
  typename Shell<Real>::Copies copies;
  for (const Region& slab : shell_.slabs()) {
    const Box& box = slabs_[slab.slab].box;
    for (int c = 0; c < 3; ++c) {
      copies.push_back({box, end(slab, c, box), end(slab, c, box)});
      copies.back().from.unit = 0;
    }
  }
  return copies;
}

template class Currents<float>;
template class Currents<double>;

}  // namespace anechoic::attached::detail
