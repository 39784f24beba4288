#include <anechoic/apps/pic/coupling/densities.hpp>
#include <anechoic/apps/pic/coupling/exit_sources.hpp>

namespace anechoic::pic {
namespace {

/// The points of a face's layer, and so many more inside.
Box layer_of(const Domain& domain, int axis, int side, int inside) {
  const Box& global = domain.global();
  return side == low ? global.clipped(axis, global.lo[axis], inside)
                     : global.clipped(axis, domain.grid().cells[axis] - inside, global.hi[axis]);
}

}  // namespace

template <class Real>
ExitSources<Real>::ExitSources(Maxwell<Real>& solver, const pml::Fading<Real>& fading,
                               const Context& context)
    : context_(context), schedule_(context.domain) {
  const Domain& domain = context.domain;
  const Grid& grid = domain.grid();
  const Width around(ghosts, ghosts, grid.dimensions() == 3 ? ghosts : 0);
  arrays_.faces = pml::exit_faces(domain, context.dt, fading);
  const auto takes = [&](int face) {
    return has(arrays_.faces.axes, face / 2) && domain.face(face / 2, face % 2).layer_cells > 0;
  };
  // A rank that ends just short of a layer has ghosts in it, and so needs the arrays too.
  const auto support_of = [&](int face) { return layer_of(domain, face / 2, face % 2, ghosts); };
  const auto stored_of = [&](int face) {
    Box box = intersection(support_of(face), domain.owned());
    if (!takes(face) || box.empty()) return Box{};
    for (int axis = 0; axis < grid.dimensions(); ++axis) box = box.grown(axis, ghosts);
    return box;
  };
  std::size_t size = 0;
  for (int face = 0; face < 6; ++face) size += 6 * stored_of(face).volume();
  memory_ = {"anechoic::pic::exits", size};

  std::vector<typename pml::ObliqueExits<Real>::Sources> sources;
  std::vector<typename Halo::Item> items;
  Real* next = memory_.data();
  for (int face = 0; face < 6; ++face) {
    if (!takes(face)) continue;
    const int axis = face / 2;
    const Box box = stored_of(face);
    const Support support{support_of(face), around};
    std::array<std::ptrdiff_t, 3> stride{std::ptrdiff_t{box.extent(1)} * box.extent(2)};
    stride[grid.row_axis()] = 1;
    stride[3 - grid.row_axis()] = box.extent(grid.row_axis());
    Vector<Real> vectors[2]{};
    for (int c = 0; c < 6 && !box.empty(); ++c, next += box.volume()) {
      const HostArray<Real> part{
          next, box.lo, {box.extent(0), box.extent(1), box.extent(2)}, stride};
      vectors[c / 3].component[c % 3] =
          fields_.emplace_back("exits", domain, support, part).array();
      items.push_back({&fields_.back()});
    }
    arrays_.first[axis][face % 2] = vectors[0][0];
    arrays_.volume[axis][face % 2] = box.volume();
    sources.push_back({grid.axis_name(axis) + std::string(face % 2 == low ? "_low" : "_high"),
                       layer_of(domain, axis, face % 2, 0), vectors[0], vectors[1]});
    std::swap(vectors[1].component[(axis + 1) % 3], vectors[1].component[(axis + 2) % 3]);
    if (!box.empty())
      layers_.push_back({axis, intersection(support.box, domain.owned()), vectors[0], vectors[1]});
  }
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    Width along;
    along[axis] = reach;
    copies_.emplace_back(domain, Reach{along, along, true}, items);
  }
  sum_.emplace(domain, Reach{around, around, true}, items, kernels::HaloMode::add);
  schedule_.set_sweep({0});
  solver.add(
      std::make_shared<pml::ObliqueExits<Real>>(domain, context.dt, context.profiles, sources));
}

template <class Real>
void ExitSources<Real>::clear() const {
  if (layers_.empty()) return;
  const Box all{{}, {1, 1, static_cast<int>(memory_.size())}};
  kernels::for_each(context_.execution, "anechoic::pic::clear", all, 2,
                    kernels::Clear<Real>{packed_array(memory_.data(), all)});
}

template <class Real>
void ExitSources<Real>::exchange(const Halo& halo) const {
  halo.begin_pass(schedule_);
  schedule_.run(context_.execution);
}

template <class Real>
void ExitSources<Real>::make_densities(const ParticleMesh<Real>& spare) const {
  exchange(*sum_);
  for (int axis = 0; axis < static_cast<int>(copies_.size()); ++axis) {
    for (int pass = 0; pass < context_.smoothing[axis]; ++pass) {
      exchange(copies_[axis]);
      for (const Layer& layer : layers_) {
        // A layer is not smoothed along its normal.
        if (layer.axis == axis) continue;
        smooth_current(layer.electric, layer.owned, axis, spare);
        smooth_current(layer.magnetic, layer.owned, axis, spare);
      }
    }
  }
  if (!context_.domain.grid().cylindrical()) return;
  schedule_.begin_pass({});
  for (const Layer& layer : layers_) {
    plan_current_over_rings(schedule_, layer.electric, layer.owned);
    plan_current_over_rings(schedule_, layer.magnetic, layer.owned);
  }
  schedule_.run(context_.execution);
}

template class ExitSources<float>;
template class ExitSources<double>;

}  // namespace anechoic::pic
