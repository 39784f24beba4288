#include <algorithm>
#include <anechoic/attached/detail/shell.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::attached::detail {
namespace {

constexpr double state_format = 1;

Domain whole_domain(const Setup& setup) {
  const Domain domain(setup.grid, setup.faces, {}, setup.moving ? Frame::moving : Frame::fixed);
  for (int axis = 0; axis < 3; ++axis) {
    if (domain.face(axis, low).radiates() || domain.face(axis, high).radiates())
      throw std::invalid_argument("walls that absorb stay the host's; name them conductors");
  }
  if (!(setup.dt > 0 && std::isfinite(setup.dt)))
    throw std::invalid_argument("the time step must be positive");
  return domain.on_box(domain.global());
}

std::vector<Box> with_all_planes(std::vector<Box> boxes, const Grid& grid) {
  for (Box& box : boxes) {
    if (grid.dimensions() == 2) box = box.spanning(2, 0, grid.box().hi[2]);
  }
  return boxes;
}

Box interior_of(const Domain& domain, bool low_nodes) {
  Box interior = domain.interior();
  for (int axis = 0; axis < 3; ++axis)
    interior.lo[axis] += low_nodes && domain.face(axis, low).layer_cells > 0 ? 1 : 0;
  return interior;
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
                           double background)
    : field_(name, on_box, {on_box.global(), true, 0, {}, stagger}, array),
      on_host_(on_host && anechoic::detail::flat_launches),
      unit_(unit),
      background_(background) {
  if (unit == 0 || !std::isfinite(unit) || !std::isfinite(background))
    throw std::invalid_argument(name +
                                " needs a finite background, and a finite unit other than 0");
  for (const Real* plane : array.planes) planes_.push_back(plane - array.planes.front());
}

template <class Real>
Endpoint<Real> HostField<Real>::end(int rank, const Box& box) const {
  Array<Real> array = field_.array();
  if (on_host_ && !planes_.empty()) array.planes = planes_.data();
  return {rank, {{box, array}}, unit_, background_, on_host_};
}

template <class Real>
Shell<Real>::Shell(const Setup& setup, std::vector<Box> boxes, int shared_fields, bool low_nodes)
    : setup_(setup),
      domain_(whole_domain(setup)),
      boxes_(with_all_planes(std::move(boxes), setup.grid)),
      shared_fields_(shared_fields),
      interior_(interior_of(domain_, low_nodes)),
      regions_(domain_, interior_, boxes_, setup.ranks),
      slabs_(regions_.slabs()),
      links_(regions_.to_ghosts()),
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
  append(all_fields_, state);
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
typename Shell<Real>::Copies Shell<Real>::to_ghosts(const FieldIndices& fields) const {
  Copies copies;
  for (const Link& link : links_) {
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

template <class Real>
void Shell<Real>::shift(const Execution& execution) {
  if (!setup_.moving) throw std::logic_error("layers that shift have to be set up as moving");
  take_ahead_->run(execution);
  for (const Region& slab : slabs_) {
    windows_[slab.slab].plan_shift(of_slabs_[slab.slab], execution);
    of_slabs_[slab.slab].run(execution);
  }
  for (Route<Real>& route : routes_) route.mark_stale();
  for (auto& tables : tables_) {
    for (anechoic::detail::JobTable& table : tables) table.stale = true;
  }
}

// What has to agree for saved values to mean the same.
template <class Real>
std::vector<double> Shell<Real>::layout() const {
  std::vector<double> numbers{setup_.dt};
  numbers.insert(numbers.end(), setup_.grid.cell_size.begin(),
                 setup_.grid.cell_size.begin() + setup_.grid.dimensions());
  for (const Field<Real>* field : all_fields_) {
    numbers.insert(numbers.end(), field->owned().lo.at, field->owned().lo.at + 3);
    numbers.insert(numbers.end(), field->owned().hi.at, field->owned().hi.at + 3);
  }
  return numbers;
}

template <class Real>
std::vector<double> Shell<Real>::save(const Execution& execution, std::int64_t steps) const {
  std::vector<double> saved = layout();
  saved.insert(saved.begin(), {state_format, static_cast<double>(steps)});
  for (const Field<Real>* field : all_fields_) {
    const std::vector<double> values = field->read(execution, field->owned());
    saved.insert(saved.end(), values.begin(), values.end());
  }
  return saved;
}

template <class Real>
std::int64_t Shell<Real>::restore(const Execution& execution, const std::vector<double>& saved) {
  if (saved.size() < 2 || saved[0] != state_format || !(saved[1] >= 0 && saved[1] < 0x1p62))
    throw std::invalid_argument("this is no state of attached layers, or that of a later release");
  const std::vector<double> expected = layout();
  std::size_t size = 2 + expected.size();
  for (const Field<Real>* field : all_fields_) size += field->owned().volume();
  if (saved.size() != size || !std::equal(expected.begin(), expected.end(), saved.begin() + 2)) {
    throw std::invalid_argument(
        "the saved layers are cut off, or had another grid, time step, plasma or other boxes");
  }
  auto next = saved.begin() + 2 + static_cast<std::ptrdiff_t>(expected.size());
  for (Field<Real>* field : all_fields_) {
    field->write(execution, field->owned(), {next, next + field->owned().volume()});
    next += field->owned().volume();
  }
  return static_cast<std::int64_t>(saved[1]);
}

template class HostField<float>;
template class HostField<double>;
template class Shell<float>;
template class Shell<double>;

}  // namespace anechoic::attached::detail
