#include <algorithm>
#include <anechoic/apps/pic/kernels/face_temperatures.hpp>

namespace anechoic::pic {

template <class Real>
FaceTemperatures<Real>::FaceTemperatures(const SpeciesSettings& species, const Context& context)
    : species_(species), context_(context) {
  for (int axis = 0; axis < context.grid.dimensions(); ++axis) {
    for (const int side : {low, high}) {
      if (species.walls[axis][side] != Wall::thermal) continue;
      const Box nodes = nodes_of(axis, side);
      memory_[axis][side] = {"anechoic::pic::temperatures",
                             static_cast<std::size_t>(3 * nodes.volume())};
      FaceTemperature<Real>& face = faces_[axis][side];
      face.values = kernels::span_of(memory_[axis][side]);
      const Index stride{3 * nodes.extent(1) * nodes.extent(2), 3 * nodes.extent(2), 3};
      for (int n = 0; n < 2; ++n) {
        const int along = (axis + 1 + n) % 3;
        face.stride[n] = nodes.extent(along) > 1 ? stride[along] : 0;
        face.first -= face.stride[n] * nodes.lo[along];
      }
    }
  }
}

template <class Real>
bool FaceTemperatures<Real>::varies_along(int axis) const {
  return std::any_of(species_.temperature.begin(), species_.temperature.end(),
                     [axis](const app::Formula& one) { return one.uses(axis); });
}

template <class Real>
Box FaceTemperatures<Real>::nodes_of(int axis, int side) const {
  Box nodes = home_of(context_.domain);
  for (int along = 0; along < 3; ++along) {
    if (!varies_along(along)) nodes = nodes.plane(along, 0);
  }
  return nodes.plane(axis, side * context_.grid.cells[axis]);
}

template <class Real>
void FaceTemperatures<Real>::update() {
  const Grid& grid = context_.grid;
  const std::int64_t offset = varies_along(0) ? context_.step().window_offset : 0;
  if (std::exchange(filled_at_, offset) == offset) return;
  for (int face = 0; face < 6; ++face) {
    const kernels::Buffer<Real>& memory = memory_[face / 2][face % 2];
    if (memory.size() == 0) continue;
    std::vector<Where> places;
    for_each_point(nodes_of(face / 2, face % 2), [&](Index p) {
      for (int axis = 0; axis < 3; ++axis) p[axis] = std::clamp(p[axis], 0, grid.cells[axis]);
      places.push_back({grid.origin[0] + static_cast<double>(p[0] + offset) * grid.cell_size[0],
                        grid.position(1, p[1]), grid.position(2, p[2]), 0});
    });
    std::vector<Real> table(memory.size());
    std::vector<double> values;
    for (int c = 0; c < 3; ++c) {
      // The formula need have no value where the species has no density.
      species_.temperature[c].or_zero().evaluate(places, values);
      for (std::size_t n = 0; n < values.size(); ++n)
        table[3 * n + c] = static_cast<Real>(std::max(values[n], 0.0) / species_.mass);
    }
    memory.queue_upload(context_.execution, table.data(), table.size());
  }
}

template class FaceTemperatures<float>;
template class FaceTemperatures<double>;

}  // namespace anechoic::pic
