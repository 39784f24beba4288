#include <anechoic/apps/pic/storage/particle_mesh.hpp>
#include <limits>
#include <stdexcept>

namespace anechoic::pic {

template <class Real>
ParticleMesh<Real>::ParticleMesh(const std::string& name, int components, const Context& context)
    : context_(context), schedule_(context.domain) {
  const Domain& domain = context.domain;
  const int row_axis = domain.grid().row_axis();
  const auto in_space = [&](int n) { return Width(n, n, row_axis == 2 ? n : 0); };
  Box box = domain.owned();
  for (int axis = 0; axis <= row_axis; ++axis) box = box.grown(axis, ghosts);
  if (box.volume() * components > std::numeric_limits<int>::max())
    throw std::invalid_argument("particles take 3.5e8 points a rank at most; use more ranks");
  memory_ = {"anechoic::pic::" + name, static_cast<std::size_t>(box.volume() * components)};
  view_ = MeshView<Real>::on(memory_.data(), box, row_axis, components);

  HostArray<Real> part{
      memory_.data(), box.lo, {box.extent(0), box.extent(1), box.extent(2)}, {view_.along_x}};
  part.stride[row_axis] = 1;
  part.stride[3 - row_axis] = view_.middle;
  std::vector<typename Halo::Item> items;
  fields_.reserve(components);
  for (int c = 0; c < components; ++c, part.data += view_.component)
    items.push_back(
        {&fields_.emplace_back(name, domain, Support{domain.global(), in_space(ghosts)}, part)});
  for (int axis = 0; axis <= row_axis; ++axis) {
    Width along;
    along[axis] = reach;
    copies_.emplace_back(domain, Reach{along, along, true}, items);
  }
  sum_.emplace(domain, Reach{in_space(reach), in_space(reach), true}, items,
               kernels::HaloMode::add);
  schedule_.set_sweep({0});
}

template <class Real>
void ParticleMesh<Real>::clear() const {
  const Box all{{}, {view_.box.extent(0), 1, view_.along_x}};
  kernels::for_each(context_.execution, "anechoic::pic::clear", all, 2,
                    kernels::Clear<Real>{packed_array(memory_.data(), all)});
}

template <class Real>
void ParticleMesh<Real>::exchange(const Halo& halo) const {
  halo.begin_pass(schedule_);
  schedule_.run(context_.execution);
}

template class ParticleMesh<float>;
template class ParticleMesh<double>;

}  // namespace anechoic::pic
