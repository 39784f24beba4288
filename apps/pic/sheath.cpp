#include <algorithm>
#include <anechoic/apps/pic/sheath.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pic {
namespace {

/// Adds a table as it is `behind` cells back. Beyond its ends the table falls off like a far field.
template <class Real>
struct AddShifted {
  Array<Real> target;
  Array<Real> table;  ///< At the target's indices.
  int along;
  int last;
  int behind;
  int shift;  ///< Of the window.
  Real weights[4];
  Real at_rest;  ///< The weight of the table where it began.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const int here = along == 0 ? p[0] : (along == 1 ? p[1] : p[2]);
    Real sum = at_rest * table_at(p, here, here + shift);
    for (int n = 0; n < 4; ++n) sum += weights[n] * table_at(p, here, here - behind + n - 1);
    target(p) += sum;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real table_at(const Index& p, int here, int wanted) const {
    const int held = wanted < 0 ? 0 : (wanted > last ? last : wanted);
    const Real further =
        1 + 3 * std::abs(static_cast<Real>(wanted - held)) / static_cast<Real>(last + 1);
    return table(p.moved(along, held - here)) / (further * further);
  }
};

double checksum_of(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += std::abs(value);
  return sum;
}

}  // namespace

template <class Real>
void Sheath<Real>::add(const Execution& execution, int along, double speed,
                       const std::vector<FieldAtFace>& fields) {
  for (FieldAtFace field : fields) {
    field.values = around_.ranks.sum(field.values);
    keep(execution, along, speed, std::move(field));
  }
}

template <class Real>
void Sheath<Real>::keep(const Execution& execution, int along, double speed, FieldAtFace source) {
  const std::vector<Real> values(source.values.begin(), source.values.end());
  sheets_.push_back({along, speed, std::move(source), {"anechoic::pic::sheath", values.size()}});
  sheets_.back().values.upload(execution, values.data(), values.size());
}

template <class Real>
void Sheath<Real>::plan(const Stage<Real>& stage, FieldKind kind) const {
  const Domain& domain = around_.domain;
  const Grid& grid = domain.grid();
  for (const auto& [along, speed, source, values] : sheets_) {
    const int axis = source.axis;
    const bool normal = source.component == axis;
    if (normal != (kind == FieldKind::electric)) continue;
    // E on the face drives the B outside it. The normal E stands for B = v × E there, which drives
    // the E along the bunch's way.
    const int e = normal ? along : source.component;
    const int b = 3 - axis - e;
    const int node = source.side == low ? 0 : grid.cells[axis];
    const int to_half = source.side == low ? -1 : 0;
    double factor = ((source.side == low) == (e == (axis + 1) % 3) ? stage.dt : -stage.dt) /
                    grid.cell_size[axis];
    if (normal) {
      factor *=
          (axis == (along + 1) % 3 ? speed : -speed) * (grid.cylindrical() ? 1 + 0.5 / node : 1);
    } else {
      const pml::Stretch s = pml::stretch_at_depth(profiles_[axis][source.side], 0.5,
                                                   domain.face(axis, source.side).layer_cells);
      factor *= (grid.cylindrical() && b == 0 ? node / (node + 0.5) : 1) /
                (s.kappa + s.sigma * around_.dt / (2 + s.alpha * around_.dt));
    }
    const double gone = speed * stage.time / grid.cell_size[along] -
                        (along == 0 ? static_cast<double>(shift_) : 0) - (normal ? 0.5 : 0);
    const double behind = std::ceil(std::clamp(gone, -1e9, 1e9));
    const double f = std::clamp(behind - gone, 0.0, 1.0);
    const int step_out = normal ? -to_half : to_half;
    AddShifted<Real> add{normal ? stage.e[e] : stage.b[b],
                         packed_array(values.data(), source.box).moved(axis, step_out),
                         along,
                         source.box.hi[along] - 1,
                         static_cast<int>(behind),
                         along == 0 ? static_cast<int>(std::min<std::int64_t>(shift_, 1 << 30)) : 0,
                         {},
                         0};
    // The layers already hold the static part.
    if (!normal) add.at_rest = static_cast<Real>(-factor * (e == along ? 1 : 1 - speed * speed));
    const std::array cubic{-f * (f - 1) * (f - 2) / 6, (f * f - 1) * (f - 2) / 2,
                           -f * (f + 1) * (f - 2) / 2, f * (f * f - 1) / 6};
    for (int n = 0; n < 4; ++n) add.weights[n] = static_cast<Real>(factor * cubic[n]);
    const Box box =
        source.box.moved(axis, step_out).clipped(along, 0, grid.cells[along] + (normal ? 0 : 1));
    stage.schedule.add("anechoic::pic::sheath", intersection(box, stage.box), add);
  }
}

template <class Real>
void Sheath<Real>::save(const io::Node& group) const {
  const bool writes = around_.ranks.rank() == 0;
  for (std::size_t n = 0; n < sheets_.size(); ++n) {
    const FieldAtFace& source = sheets_[n].source;
    std::vector<double> all{sheets_[n].speed, 1.0 * sheets_[n].along, 1.0 * source.axis,
                            1.0 * source.side, 1.0 * source.component};
    all.insert(all.end(), source.box.lo.at, source.box.lo.at + 3);
    all.insert(all.end(), source.box.hi.at, source.box.hi.at + 3);
    all.insert(all.end(), source.values.begin(), source.values.end());
    const io::Node dataset = group.add_dataset(std::to_string(n), {all.size()}, {});
    dataset.set("checksum", checksum_of(all));
    if (!writes) all.clear();
    dataset.write({0}, {all.size()}, all);
  }
}

template <class Real>
void Sheath<Real>::restore(const Execution& execution, const io::Node& group) {
  sheets_.clear();
  for (std::size_t n = 0; n < group.children().size(); ++n) {
    const io::Node dataset = group.child(std::to_string(n));
    const std::vector<double> all = dataset.read({0}, dataset.shape());
    constexpr int leading = 11;
    if (all.size() < leading || checksum_of(all) != dataset.number("checksum"))
      throw std::runtime_error("the field beside a bunch fails its checksum");
    const auto at = [&](int place) { return static_cast<int>(all[place]); };
    keep(execution, at(1), all[0],
         {at(2),
          at(3),
          at(4),
          {{at(5), at(6), at(7)}, {at(8), at(9), at(10)}},
          {all.begin() + leading, all.end()}});
  }
}

template class Sheath<float>;
template class Sheath<double>;

}  // namespace anechoic::pic
