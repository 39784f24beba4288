#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/oblique_exits.hpp>
#include <cmath>

namespace anechoic::pml {
namespace {

/// Takes the sum of a source out of a field, ahead of the layer's update.
template <class Real, int Unit>
struct TakeSumOut {
  static constexpr bool merges = true;
  static constexpr int row_axis = Unit;
  Vector<Real, Unit> field;
  Vector<Real, Unit> sum;
  Real sign;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    for (int c = 0; c < 3; ++c) field[c](p) -= sign * sum[c](p);
  }
};

/// Adds a step's source to its sum, and puts that back.
template <class Real, int Unit>
struct PutSumBack : TakeSumOut<Real, Unit> {
  Vector<Real, Unit> source;
  Real dt;
  Real kept;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    for (int c = 0; c < 3; ++c) {
      const Real total = kept * this->sum[c](p) + dt * source[c](p);
      this->sum[c](p) = total;
      this->field[c](p) += this->sign * total;
    }
  }
};

/// PutSumBack for E, which also keeps M for the push of B.
template <class Real, int Unit>
struct PutSumBackAndKeep : PutSumBack<Real, Unit> {
  Vector<Real, Unit> next;
  Vector<Real, Unit> magnetic;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    PutSumBack<Real, Unit>::operator()(p);
    for (int c = 0; c < 3; ++c) next[c](p) = magnetic[c](p);
  }
};

template <int Unit, class Real>
Vector<Real, Unit> along(const Vector<Real>& vector) {
  return vector.template with_unit_axis<Unit>();
}

}  // namespace

Axes oblique_axes(const Domain& domain) {
  Axes axes = 0;
  for (int axis = domain.frame() == Frame::moving ? 1 : 0; axis < 3; ++axis) {
    if (domain.face(axis, low).layer_cells + domain.face(axis, high).layer_cells > 0)
      axes |= only(axis);
  }
  return axes;
}

template <class Real>
ObliqueExits<Real>::ObliqueExits(const Domain& domain, double dt, const ByFace<Profile>& profiles,
                                 const std::vector<Sources>& sources)
    : dt_(static_cast<Real>(dt)),
      kept_(static_cast<Real>(std::exp(-detail::common_alpha(domain, profiles) * dt))),
      row_axis_(domain.row_axis()) {
  const Grid& grid = domain.grid();
  for (const Sources& one : sources) {
    Part& part = parts_.emplace_back(Part{one, {}});
    for (const std::string symbol : {"exit_sum_K", "exit_sum_M", "exit_M"}) {
      for (int c = 0; c < 3; ++c) {
        Support support{intersection(one.box, domain.global())};
        support.stagger =
            grid.stagger(symbol.back() == 'K' ? FieldKind::electric : FieldKind::magnetic, c);
        part.fields.emplace_back(symbol + grid.axis_name(c) + "_" + one.name, domain, support);
      }
    }
  }
}

template <class Real>
template <class Make>
void ObliqueExits<Real>::plan(const char* label, const Stage<Real>& stage, const Make& make) const {
  for (const Part& part : parts_) {
    const Box box = intersection(part.fields.front().owned(), stage.box);
    if (box.empty()) continue;
    const auto add = [&](auto unit) { stage.schedule.add(label, box, make(part, unit)); };
    const bool in_rows = stage.e.contiguous_along(row_axis_) &&
                         stage.b.contiguous_along(row_axis_) &&
                         part.sources.electric.contiguous_along(row_axis_) &&
                         part.sources.magnetic.contiguous_along(row_axis_);

    if (in_rows && row_axis_ == 1) {
      add(std::integral_constant<int, 1>{});
    } else if (in_rows && row_axis_ == 2) {
      add(std::integral_constant<int, 2>{});
    } else {
      add(std::integral_constant<int, no_unit_axis>{});
    }
  }
}

template <class Real>
void ObliqueExits<Real>::before_b(const Stage<Real>& stage) {
  if (stage.push == Push::second_half) return;
  plan("anechoic::pml::take_sum_out", stage, [&](const Part& part, auto axis) {
    constexpr int unit = decltype(axis)::value;
    return TakeSumOut<Real, unit>{along<unit>(stage.b), along<unit>(part[sum_of_m]),
                                  static_cast<Real>(1 / stage.light_speed)};
  });
}

template <class Real>
void ObliqueExits<Real>::after_b(const Stage<Real>& stage) {
  if (stage.push == Push::first_half) return;
  plan("anechoic::pml::put_sum_back", stage, [&](const Part& part, auto axis) {
    constexpr int unit = decltype(axis)::value;
    return PutSumBack<Real, unit>{{along<unit>(stage.b), along<unit>(part[sum_of_m]),
                                   static_cast<Real>(1 / stage.light_speed)},
                                  along<unit>(part[next_m]),
                                  dt_,
                                  kept_};
  });
}

template <class Real>
void ObliqueExits<Real>::before_e(const Stage<Real>& stage) {
  plan("anechoic::pml::take_sum_out", stage, [&](const Part& part, auto axis) {
    constexpr int unit = decltype(axis)::value;
    return TakeSumOut<Real, unit>{along<unit>(stage.e), along<unit>(part[sum_of_k]), -1};
  });
}

template <class Real>
void ObliqueExits<Real>::after_e(const Stage<Real>& stage) {
  plan("anechoic::pml::put_sum_back", stage, [&](const Part& part, auto axis) {
    constexpr int unit = decltype(axis)::value;
    const PutSumBack<Real, unit> back{{along<unit>(stage.e), along<unit>(part[sum_of_k]), -1},
                                      along<unit>(part.sources.electric),
                                      dt_,
                                      kept_};
    return PutSumBackAndKeep<Real, unit>{back, along<unit>(part[next_m]),
                                         along<unit>(part.sources.magnetic)};
  });
}

template <class Real>
State<Real> ObliqueExits<Real>::state() {
  State<Real> all;
  for (Part& part : parts_) {
    for (Field<Real>& field : part.fields) all.push_back(&field);
  }
  return all;
}

template class ObliqueExits<float>;
template class ObliqueExits<double>;

}  // namespace anechoic::pml
