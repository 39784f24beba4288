#include <algorithm>
#include <anechoic/apps/pic/diagnostics/gauss_law.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
struct Divergence {
  Vector<Real> field;
  double inverse_size[3];
  Geometry geometry;

  /// div − charge, in one sum.
  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p, double charge = 0) const {
    const auto difference = [&](int c) {
      return (double{field[c](p)} - field[c](p.moved(c, -1))) * inverse_size[c];
    };
    const double along_x = difference(0) - charge;
    if (geometry == Geometry::cartesian_2d) return along_x + difference(1);
    if (geometry == Geometry::cartesian_3d) return along_x + difference(1) + difference(2);
    if (p[1] == 0) return p[2] == 0 ? along_x + 4 * inverse_size[1] * field[1](p) : 0;
    const int mode = (p[2] + 1) / 2;
    const int sign = p[2] == 0 ? 0 : (p[2] % 2 == 1 ? 1 : -1);
    const double round = (double{field[1](p)} + field[1](p.moved(1, -1))) / 2 +
                         sign * mode * double{field[2](p.moved(2, sign))};
    return along_x + difference(1) + round * inverse_size[1] / p[1];
  }
};

/// What the kernels read. On a node from `first_new` on, div (E + ∫J dt) + initial is the error.
template <class Real>
struct Balance {
  Divergence<Real> e;
  Divergence<Real> flowed;
  Array<Real> charge;
  Array<Real> initial;
  int first_new;
};

template <class Real>
struct NoteAtStart : Balance<Real> {
  int face;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const double density = this->charge(p);
    double noted = -density;
    if (p[0] < face) noted = p[0] < this->first_new ? this->e(p, density) : -this->e(p);
    this->initial(p) = static_cast<Real>(noted);
  }
};

/// Hands a node over from the current to the particles, with the error that it has.
template <class Real>
struct NoteNewNode : Balance<Real> {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    this->initial(p) = static_cast<Real>(-this->flowed(p) - this->charge(p) - this->initial(p));
  }
};

/// In a layer at rest the current has faded, so only the particles tell what charge lies there.
template <class Real>
struct NoteChargeAhead : Balance<Real> {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const double gone = this->flowed(p);
    const double net = double{this->charge(p)} + this->initial(p);
    this->charge(p) = static_cast<Real>(net);
    this->initial(p) = static_cast<Real>(-net - gone);
  }
};

template <class Real>
struct ChangeOfResidual : Balance<Real> {
  KOKKOS_FORCEINLINE_FUNCTION kernels::Tally operator()(const Index& p) const {
    return {0, std::abs(p[0] < this->first_new ? this->e(p, this->charge(p)) - this->initial(p)
                                               : this->e(p) + this->flowed(p) + this->initial(p))};
  }
};

template <class Real>
struct AddFlow {
  Vector<Real> flowed;
  Vector<Real> current;
  Real dt;
  int carried;  ///< The conductor behind this plane takes its charge along, as the window moves.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) flowed[c](p) += dt * current[c](p);
    if (p[0] == carried) flowed[0](p.moved(0, 1)) = flowed[0](p);
  }
};

template <class Real>
Vector<Real> vector_of(const std::vector<Field<Real>>& fields) {
  if (fields.empty()) return {};
  return {{fields[0].array(), fields[1].array(), fields[2].array()}};
}

}  // namespace

template <class Real>
GaussLaw<Real>::GaussLaw(const Context& context, const Coupling<Real>& coupling)
    : context_(context),
      coupling_(coupling),
      batch_(std::clamp(context.domain.grid().cells[0] / 8, 1, 32)),
      initial_("gauss_residual", context.domain, {context.domain.global()}),
      schedule_(context.domain) {
  if (context.window_velocity == 0 || context.as_in_format_2) return;
  const Domain& domain = context.domain;
  const Box ahead = domain.global().clipped(0, last_settled() - batch_, domain.global().hi[0]);
  std::vector<typename kernels::Halo<Real>::Item> items;
  flowed_.reserve(3);
  for (int c = 0; c < 3; ++c) {
    Support support{ahead, true};
    support.stagger = domain.grid().stagger(FieldKind::electric, c);
    items.push_back({&flowed_.emplace_back(std::string("gauss_flow_") + domain.grid().axis_name(c),
                                           domain, support),
                     only(c)});
  }
  halo_.emplace(domain, Reach{true, false}, items);
}

template <class Real>
State<Real> GaussLaw<Real>::state() {
  State<Real> fields{&initial_};
  for (Field<Real>& field : flowed_) fields.push_back(&field);
  return fields;
}

template <class Real>
void GaussLaw<Real>::after_e(const Stage<Real>& stage) {
  if (flowed_.empty()) return;
  const Domain& domain = context_.domain;
  const bool carries = context_.step().window_step > 0 && domain.face(0, high).layer_cells > 0;
  stage.schedule.add(
      "anechoic::pic::add_flow", intersection(flowed_[0].owned(), stage.box),
      AddFlow<Real>{vector_of(flowed_), coupling_.current().vector(0), static_cast<Real>(stage.dt),
                    domain.global().hi[0] - (carries ? 1 : 0)});
}

// Particles that are yet to be loaded reach the last node, and smoothing ends at the faces.
template <class Real>
int GaussLaw<Real>::last_settled() const {
  return context_.domain.grid().cells[0] - 1 - (context_.inflow ? 2 : 1) - context_.smoothing[0];
}

template <class Real>
int GaussLaw<Real>::first_new() const {
  if (context_.domain.frame() == Frame::fixed) return context_.domain.grid().cells[0];
  return last_settled() + 1 - static_cast<int>(context_.step().window_offset % batch_);
}

template <class Real>
Box GaussLaw<Real>::own_nodes(int from, int to) const {
  const Domain& domain = context_.domain;
  Box nodes = domain.grid().box();
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    const Boundary start = domain.face(axis, low).boundary;
    nodes.lo[axis] = start == Boundary::periodic || start == Boundary::axis ? 0 : 1;
  }
  if (domain.frame() == Frame::moving) nodes.lo[0] += context_.smoothing[0];
  nodes.hi[0] = domain.global().hi[0];
  return intersection(nodes.clipped(0, from, to), initial_.owned());
}

template <class Real>
template <class Functor>
Functor GaussLaw<Real>::prepared() const {
  coupling_.take_fields();
  if (halo_) {
    halo_->begin_pass(schedule_);
    schedule_.run(context_.execution);
  }
  const Grid& grid = context_.domain.grid();
  const auto divergence = [&](const Vector<Real>& field) {
    return Divergence<Real>{field,
                            {1 / grid.cell_size[0], 1 / grid.cell_size[1], 1 / grid.cell_size[2]},
                            grid.geometry};
  };
  Functor functor{};
  functor.e = divergence(coupling_.fields().vector(0));
  functor.flowed = divergence(vector_of(flowed_));
  functor.charge = coupling_.charge().array(0);
  functor.initial = initial_.array();
  functor.first_new = first_new();
  return functor;
}

template <class Real>
void GaussLaw<Real>::note_new_nodes() {
  const Domain& domain = context_.domain;
  const bool at_start = context_.step().window_offset == 0;
  const Box nodes = own_nodes(at_start ? 0 : first_new() - batch_,
                              at_start && halo_ ? domain.global().hi[0] : first_new());
  if (halo_ && !at_start) {
    return kernels::for_each(context_.execution, "anechoic::pic::note_new_nodes", nodes,
                             domain.grid().row_axis(), prepared<NoteNewNode<Real>>());
  }
  auto note = prepared<NoteAtStart<Real>>();
  note.face = domain.grid().cells[0];
  kernels::for_each(context_.execution, "anechoic::pic::note_residual", nodes,
                    domain.grid().row_axis(), note);
}

template <class Real>
void GaussLaw<Real>::note_charge_ahead() {
  const Domain& domain = context_.domain;
  const auto note = prepared<NoteChargeAhead<Real>>();
  kernels::for_each(context_.execution, "anechoic::pic::note_charge_ahead",
                    own_nodes(domain.grid().cells[0], domain.global().hi[0]),
                    domain.grid().row_axis(), note);
}

template <class Real>
double GaussLaw<Real>::largest_change() const {
  const Grid& grid = context_.domain.grid();
  const auto change = prepared<ChangeOfResidual<Real>>();
  kernels::Tallies tallies(context_.execution, 1);
  tallies.add(0, "anechoic::pic::gauss_error", own_nodes(0, halo_ ? grid.cells[0] : first_new()),
              grid.row_axis(), change);
  return context_.ranks.max(tallies.totals().front().peak);
}

template class GaussLaw<float>;
template class GaussLaw<double>;

}  // namespace anechoic::pic
