#include <algorithm>
#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::attached::detail {
namespace {

Domain whole_domain(const Setup& setup) {
  const Domain domain(setup.grid, setup.faces, {}, setup.moving ? Frame::moving : Frame::fixed);
  for (int axis = 0; axis < 3; ++axis) {
    if (domain.face(axis, low).radiates() || domain.face(axis, high).radiates())
      throw std::invalid_argument("walls that absorb stay the host's; name them conductors");
  }
  if (!(setup.dt > 0 && std::isfinite(setup.dt)))
    throw std::invalid_argument("the time step must be positive");
  return domain.on_box(domain.global()).with(setup.stencil);
}

std::vector<Box> with_all_planes(std::vector<Box> boxes, const Grid& grid) {
  for (Box& box : boxes) {
    if (grid.dimensions() == 2) box = box.spanning(2, 0, grid.box().hi[2]);
  }
  return boxes;
}

Box within_rim(const Domain& domain, const ByFace<int>& rim) {
  Box box = domain.interior();
  for (int axis = 0; axis < 3; ++axis) {
    const auto planes = [&](int side) {
      return domain.face(axis, side).layer_cells > 0 ? rim[axis][side] : 0;
    };
    box.lo[axis] = std::min(box.hi[axis], box.lo[axis] + planes(low));
    box.hi[axis] = std::max(box.lo[axis], box.hi[axis] - planes(high));
  }
  return box;
}

/// The region of the host's box that a slab lies against.
Region host_of(Region slab) {
  slab.layer = false;
  return slab;
}

}  // namespace

template <class Real>
HostField<Real>::HostField(const std::string& name, const Domain& on_box, Stagger stagger,
                           const HostArray<Real>& array, bool on_host, double unit,
                           double background, const Width& ghosts)
    : field_(name, on_box, {on_box.global(), ghosts, 0, {}, stagger}, array),
      on_host_(on_host && anechoic::detail::flat_launches),
      unit_(unit),
      background_(background) {
  if (unit == 0 || !std::isfinite(unit) || !std::isfinite(background))
    throw std::invalid_argument(name +
                                " needs a finite background, and a finite unit other than 0");
  for (const Real* plane : array.planes) planes_.push_back(plane - array.planes.front());
  held_ = on_box.global();
  for (int axis = 0; axis < on_box.grid().dimensions(); ++axis) {
    const int first =
        array.first[axis] - (array.half_index == HalfIndex::below && has(stagger, axis));
    held_ = held_.spanning(axis, first, first + array.extent[axis]);
  }
}

template <class Real>
Numbers HostField<Real>::read(const Execution& execution, const Box& box) const {
  const Array<Real> array = end(0, box).pieces.front().array;
  if (!on_host_) return anechoic::detail::read_array(execution, array, box, 2);
  Numbers values(box.volume());
  const auto copy = anechoic::detail::Copy<double, Real>{packed_array(values.data(), box), array};
  anechoic::detail::run_rows(copy, box, 2);
  return values;
}

template <class Real>
Endpoint<Real> HostField<Real>::end(int rank, const Box& box) const {
  Array<Real> array = field_.array();
  if (on_host_ && !planes_.empty()) array.planes = planes_.data();
  return {rank, {{box, array}}, unit_, background_, on_host_};
}

template <class Real>
Shell<Real>::Shell(const Setup& setup, std::vector<Box> boxes, int shared_fields,
                   const ByFace<int>& rim)
    : setup_(setup),
      domain_(whole_domain(setup)),
      boxes_(with_all_planes(std::move(boxes), setup.grid)),
      shared_fields_(shared_fields),
      interior_(within_rim(domain_, rim)),
      regions_(domain_, interior_, boxes_, setup.ranks),
      slabs_(regions_.slabs()),
      links_(regions_.to_ghosts({interior_})),
      schedule_(domain_),
      take_faces_(&add_route([this] { return from_faces(); })),
      take_ahead_(&add_route([this] { return from_ahead(); })) {
  for (const Region& slab : slabs_) of_slabs_.emplace_back(on_slab(slab)).set_sweep({0});
}

// A CPU wants long rows, so there a slab that is thin along the grid's rows has its own along x.
template <class Real>
Domain Shell<Real>::on_slab(const Region& slab) const {
  const Domain domain = domain_.on_box(slab.points);
  const bool thin = 2 * slab.points.extent(domain.row_axis()) < slab.points.extent(0);
  return thin && !anechoic::detail::flat_launches ? domain.along_x() : domain;
}

template <class Real>
Domain Shell<Real>::on_box(int box) const {
  if (box < 0 || box >= static_cast<int>(boxes_.size()))
    throw std::out_of_range("this rank has no box " + std::to_string(box));
  return domain_.on_box(boxes_[box]);
}

template <class Real>
void Shell<Real>::add_slab(const State<Real>& state) {
  if (setup_.moving) windows_.emplace_back(on_slab(slabs_.at(states_.size())), state);
  states_.push_back(state);
}

template <class Real>
Route<Real>& Shell<Real>::add_route(typename Route<Real>::ListCopies list_copies) {
  return routes_.emplace_back(std::move(list_copies), setup_.ranks, setup_.grid.row_axis());
}

template <class Real>
Endpoint<Real> Shell<Real>::end(const Region& region, int field, const Box& box) const {
  if (region.rank != setup_.ranks.rank) return {region.rank};
  if (!region.layer) return hosts_[region.box][field].end(region.rank, box);
  return {region.rank, {{box, states_[region.slab][field]->array()}}};
}

template <class Real>
typename Shell<Real>::Copies Shell<Real>::to_ghosts(const FieldIndices& fields,
                                                    const std::vector<Link>& links) const {
  Copies copies;
  for (const Link& link : links) {
    for (const int field : fields) {
      Box box = link.box;
      if (field >= shared_fields_) {
        if (!link.from.layer || !link.to.layer) continue;
        const Box support = states_.front()[field]->support().box;
        if (intersection(support, link.to.points).empty()) continue;
        box = intersection(box, moved(support, link.image));
        if (box.empty()) continue;
      }
      Endpoint<Real> from = end(link.from, field, box);
      for (Piece<Real>& piece : from.pieces) piece.array = moved(piece.array, link.image);
      copies.push_back({box, from, end(link.to, field, box)});
    }
  }
  return copies;
}

template <class Real>
typename Shell<Real>::Copies Shell<Real>::from_faces() const {
  Copies copies;
  for (const Region& slab : slabs_) {
    for (int field = 0; field < shared_fields_; ++field) {
      const Stagger stagger = states_[slab.slab][field]->support().stagger;
      const Box box = intersection(slab.points, setup_.grid.closed_box(stagger));
      if (!box.empty())
        copies.push_back({box, end(host_of(slab), field, box), end(slab, field, box)});
    }
  }
  return copies;
}

// After a shift, the front layer's ghost holds what was its first plane.
template <class Real>
typename Shell<Real>::Copies Shell<Real>::to_last_plane(const FieldIndices& fields) const {
  Copies copies;
  const int cells = setup_.grid.cells[0];
  for (const Region& slab : slabs_) {
    const Box box = intersection(slab.points.plane(0, cells - 1), interior_);
    if (slab.points.lo[0] != cells || box.empty()) continue;
    for (const int field : fields)
      copies.push_back({box, end(slab, field, box), end(host_of(slab), field, box)});
  }
  return copies;
}

// The plane that a shift takes in, for the fields that have no ghosts in a step.
template <class Real>
typename Shell<Real>::Copies Shell<Real>::from_ahead() const {
  Copies copies;
  for (const Link& link : links_) {
    const int ahead = link.to.points.hi[0];
    if (!link.from.layer || !link.to.layer || link.box.lo[0] != ahead) continue;
    for (std::size_t field = 0; field < states_.front().size(); ++field) {
      const Support& support = states_.front()[field]->support();
      const Box box = intersection(link.box, support.box);
      if (support.ghosts || box.empty() || !support.covers(0, ahead - 1) ||
          !support.covers(0, ahead))
        continue;
      // What leaves the front layer is cleared on its way.
      if (has(support.folded, 0) && ahead == support.gap.hi[0]) continue;
      const auto end_of = [&](const Region& region, int behind) {
        Endpoint<Real> found{region.rank};
        if (region.rank != setup_.ranks.rank) return found;
        for (const Piece<Real>& piece :
             anechoic::detail::pieces(*states_[region.slab][field], box.moved(0, -behind))) {
          if (!piece.box.empty()) found.pieces.push_back({piece.box.moved(0, behind), piece.array});
        }
        return found;
      };
      copies.push_back({box, end_of(link.from, 0), end_of(link.to, 1)});
    }
  }
  return copies;
}

template <class Real>
void Shell<Real>::run(const Execution& execution, int kind,
                      const std::function<void(int, Schedule&)>& plan) {
  for (int slab = 0; slab < static_cast<int>(slabs_.size()); ++slab) {
    plan(slab, anechoic::detail::flat_launches ? schedule_ : of_slabs_[slab]);
    of_slabs_[slab].run(execution);
  }
  schedule_.run_side_by_side(execution, tables_.at(kind));
}

// The plane that leaves becomes a ghost, whose corners a wide stencil reads and no link fills.
template <class Real>
void Shell<Real>::plan_clear_rear(const Region& slab, Schedule& schedule) const {
  const int rear = domain_.global().lo[0];
  if (slab.points.lo[0] != rear || !setup_.stencil.reach(FieldKind::magnetic).corners) return;
  schedule.begin_pass({});
  for (int c = 0; c < 3; ++c) {
    schedule.add(
        "anechoic::attached::clear_rear", grown(slab.points, 1, setup_.grid).plane(0, rear),
        anechoic::detail::Clear<Real>{states_[slab.slab][c]->array()}, Schedule::Role::pack);
  }
}

template <class Real>
void Shell<Real>::shift(const Execution& execution,
                        const std::function<std::vector<Repeated<Real>>(int, Schedule&)>& depart) {
  if (!setup_.moving) throw std::logic_error("layers that shift have to be set up as moving");
  take_ahead_->run(execution);
  for (const Region& slab : slabs_) {
    Schedule& schedule = of_slabs_[slab.slab];
    plan_clear_rear(slab, schedule);
    windows_[slab.slab].plan_shift(
        schedule, execution, depart ? depart(slab.slab, schedule) : std::vector<Repeated<Real>>{});
    schedule.run(execution);
  }
  mark_stale();
}

template <class Real>
void Shell<Real>::mark_stale() {
  for (Route<Real>& route : routes_) route.mark_stale();
  for (auto& tables : tables_) {
    for (anechoic::detail::JobTable& table : tables) table.stale = true;
  }
}

template class HostField<float>;
template class HostField<double>;
template class Shell<float>;
template class Shell<double>;

}  // namespace anechoic::attached::detail
