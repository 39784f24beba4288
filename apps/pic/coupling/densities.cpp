// Smoothing is diffusion between nodes, Q += δ(κ δ(Q/V)), which in Cartesian geometry is the 1-2-1
// filter. A flow F along that axis takes F += κ δ(δF/V), and so keeps up with the charge.
#include <anechoic/apps/pic/coupling/densities.hpp>
#include <anechoic/apps/pic/kernels/shape_factors.hpp>

namespace anechoic::pic {
namespace {

/// One pass along one axis. Nothing branches, so that a CPU takes rows in vectors.
template <class Real, int RowAxis, int Axis, int Components, bool Radial>
struct Smooth {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to;
  Vector<Real, RowAxis> from;
  /// The half points that join two inner nodes. A face takes no part, or else a charge that is
  /// dropped there would be missed inside.
  int first;
  int last;

  /// Higher modes diffuse as on a line, which keeps a flow across the axis uniform.
  KOKKOS_FORCEINLINE_FUNCTION static Real volume(const Index& p) {
    const Real ring = ring_volume<Real>(p[1]);
    const Real line = ring < 1 ? Real(0.5) : 1;
    return !Radial ? 1 : (p[2] == 0 ? ring : line);
  }

  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool flows(int c) {
    return Components == 3 && c == Axis;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real level(int c, const Index& p) const {
    return (flows(c) ? from[c](p) - from[c](p.moved(Axis, -1)) : from[c](p)) / volume(p);
  }

  KOKKOS_FORCEINLINE_FUNCTION Real passed(int c, const Index& p) const {
    bool joins = p[Axis] >= first;
    joins &= p[Axis] <= last;
    const Real ring = static_cast<Real>(p[1]) + Real(0.5);
    const Real area = Radial && p[2] == 0 ? ring : 1;
    return (joins ? area / 4 : 0) * (level(c, p.moved(Axis, 1)) - level(c, p));
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < Components; ++c)
      to[c](p) = from[c](p) + passed(c, p) - (flows(c) ? 0 : passed(c, p.moved(Axis, -1)));
  }
};

template <class Real, int RowAxis, int Components>
struct CopyBack {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to;
  Vector<Real, RowAxis> from;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < Components; ++c) to[c](p) = from[c](p);
  }
};

/// On the axis a scalar has only mode 0, and Jθ only mode 1, whose shape there is half a cell wide.
template <class Real, int Components>
struct OverRings {
  static constexpr int row_axis = 1;
  Vector<Real, 1> values;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real ring = ring_volume<Real>(p[1]);
    const Real scalar_on_axis = p[2] == 0 ? 1 : 0;
    values[0](p) *= (ring < 1 ? scalar_on_axis : 1) / ring;
    if constexpr (Components == 3) {
      const Real round_on_axis = p[2] == 1 || p[2] == 2 ? 2 : 0;
      values[1](p) /= static_cast<Real>(p[1]) + Real(0.5);
      values[2](p) *= ring < 1 ? round_on_axis : 1;
    }
  }
};

template <class Real, int RowAxis, int Components>
class DensityMaker {
 public:
  DensityMaker(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare)
      : context_(deposit.context()), deposit_(deposit), spare_(spare) {}

  void make() const {
    deposit_.sum_ghosts();
    smooth<0, false>();
    if constexpr (RowAxis == 1) {
      if (context_.domain.grid().cylindrical()) {
        smooth<1, true>();
        return launch("anechoic::pic::over_rings", OverRings<Real, Components>{values(deposit_)});
      }
    }
    smooth<1, false>();
    if constexpr (RowAxis == 2) smooth<2, false>();
  }

 private:
  static Vector<Real, RowAxis> values(const ParticleMesh<Real>& mesh) {
    return (Components == 3 ? mesh.vector(0) : Vector<Real>{{mesh.array(0)}})
        .template with_unit_axis<RowAxis>();
  }

  template <class Functor>
  void launch(const char* label, const Functor& functor) const {
    kernels::for_each(context_.execution, label, context_.domain.owned(), RowAxis, functor);
  }

  template <int Axis, bool Radial>
  void smooth() const {
    const bool periodic = context_.domain.face(Axis, low).boundary == Boundary::periodic;
    for (int pass = 0; pass < context_.smoothing[Axis]; ++pass) {
      deposit_.fill_ghosts(Axis);
      launch("anechoic::pic::smooth",
             Smooth<Real, RowAxis, Axis, Components, Radial>{
                 values(spare_), values(deposit_), periodic ? -1 : (Radial ? 0 : 1),
                 context_.domain.grid().cells[Axis] - (periodic ? 0 : 2)});
      launch("anechoic::pic::smoothed",
             CopyBack<Real, RowAxis, Components>{values(deposit_), values(spare_)});
    }
  }

  const Context& context_;
  const ParticleMesh<Real>& deposit_;
  const ParticleMesh<Real>& spare_;
};

}  // namespace

template <class Real>
void make_density(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare) {
  with_row_axis(deposit.context().domain.grid(), [&](auto row) {
    constexpr int axis = decltype(row)::value;
    if (deposit.components() == 1) return DensityMaker<Real, axis, 1>(deposit, spare).make();
    DensityMaker<Real, axis, 3>(deposit, spare).make();
  });
}

template void make_density(const ParticleMesh<float>&, const ParticleMesh<float>&);
template void make_density(const ParticleMesh<double>&, const ParticleMesh<double>&);

}  // namespace anechoic::pic
