#include <algorithm>
#include <anechoic/core/domain.hpp>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

namespace anechoic {
namespace {

void check_axis(const Grid& grid, int axis, const std::array<Face, 2>& faces) {
  const auto require = [&](bool holds, const char* what) {
    if (!holds) throw std::invalid_argument(std::string("axis ") + grid.axis_name(axis) + what);
  };
  require(grid.cells[axis] > 0, " needs at least one cell");
  require(grid.cell_size[axis] > 0 && std::isfinite(grid.cell_size[axis]),
          " needs a positive cell size");
  require(
      (faces[low].boundary == Boundary::periodic) == (faces[high].boundary == Boundary::periodic),
      " must be periodic on both sides or on neither");
  for (const Face& face : faces) {
    require(face.boundary == Boundary::layer ? face.layer_cells > 0 : face.layer_cells == 0,
            ": a layer needs at least one cell, and a wall has none");
  }
  const bool radial = grid.cylindrical() && axis == 1;
  require((faces[low].boundary == Boundary::axis) == radial &&
              faces[high].boundary != Boundary::axis && (!radial || grid.origin[axis] == 0),
          ": the low side of r, and no other face, is the axis r = 0");
  require(radial || (faces[low].boundary != Boundary::buneman &&
                     faces[high].boundary != Boundary::buneman),
          ": Buneman's wall is for the outer radius only");
}

int cut(const Box& box, int axis, int part, const Partition& partition) {
  const int parts = partition.ranks[axis];
  const std::vector<int>& given = partition.cuts[axis];
  if (!given.empty() && part > 0 && part < parts) return given[part - 1];
  return box.lo[axis] + static_cast<int>(std::int64_t{box.extent(axis)} * part / parts);
}

void check_cuts(const Box& box, int axis, const Partition& partition) {
  const int parts = partition.ranks[axis];
  const auto given = static_cast<int>(partition.cuts[axis].size());
  bool sound = given == 0 || given == parts - 1;
  for (int part = 0; sound && part < parts; ++part)
    sound = cut(box, axis, part, partition) < cut(box, axis, part + 1, partition);
  if (!sound) {
    throw std::invalid_argument(
        "an axis needs one cut fewer than it has ranks, in order and inside Domain::global()");
  }
}

}  // namespace

Domain::Domain(const Grid& grid, const ByFace<Face>& faces, Partition partition, Frame frame)
    : grid_(grid),
      faces_(faces),
      partition_(std::move(partition)),
      frame_(frame),
      global_(grid.box()) {
  if (grid.modes < 1) throw std::invalid_argument("a grid needs at least one mode");
  if (frame == Frame::moving && faces[0][low].boundary == Boundary::periodic) {
    throw std::invalid_argument("a window cannot move along a periodic x");
  }
  if (grid.dimensions() == 2) faces_[2] = {};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    check_axis(grid, axis, faces[axis]);
    global_.lo[axis] -= faces[axis][low].layer_cells;
    global_.hi[axis] += faces[axis][high].radiates() ? 1 : faces[axis][high].layer_cells;
  }

  int stride = 1;
  for (int axis = 2; axis >= 0; --axis) {
    const int parts = partition_.ranks[axis];
    if (parts < 1 || parts > (axis < grid.dimensions() ? global_.extent(axis) : 1)) {
      throw std::invalid_argument("axis " + std::string(grid.axis_name(axis)) +
                                  " cannot be cut into " + std::to_string(parts) + " ranks");
    }
    check_cuts(global_, axis, partition_);
    const int part = rank() / stride % parts;
    owned_ = owned_.spanning(axis, cut(global_, axis, part, partition_),
                             cut(global_, axis, part + 1, partition_));
    for (const int side : {low, high}) {
      const int next = part + (side == low ? -1 : 1);
      const bool exists =
          (next >= 0 && next < parts) || face(axis, side).boundary == Boundary::periodic;
      neighbours_[axis][side] =
          exists ? rank() + ((next + parts) % parts - part) * stride : no_neighbour;
    }
    stride *= parts;
  }
}

Domain Domain::on_box(const Box& owned) const {
  if (owned.empty() || !(intersection(owned, global_) == owned)) {
    throw std::invalid_argument(
        "a host's box must be a part of Domain::global(), which begins at minus the low layers' "
        "cells");
  }
  Domain part = *this;
  part.owned_ = owned;
  part.partition_ = {};
  for (auto& sides : part.neighbours_) sides = {no_neighbour, no_neighbour};
  return part;
}

Domain Domain::along_x() const {
  Domain turned = *this;
  turned.along_x_ = true;
  return turned;
}

Domain Domain::with(const Stencil& stencil) const {
  Domain changed = *this;
  changed.stencil_ = stencil;
  return changed;
}

Box Domain::interior() const {
  Box box = global_;
  for (int axis = 0; axis < 3; ++axis) {
    box.lo[axis] += face(axis, low).layer_cells;
    box.hi[axis] -= face(axis, high).layer_cells;
  }
  return box;
}

void require_fit(const Stencil& stencil, const Grid& grid, const ByFace<Face>& faces) {
  if (stencil.kind() == Stencil::yee || stencil.kind() == Stencil::ndfx) return;
  const std::string name = std::string("the stencil ") + stencil.name();
  if (grid.cylindrical())
    throw std::invalid_argument(name + " is for 2D and 3D; modes take yee or ndfx");
  if (faces[0][low].layer_cells + faces[0][high].layer_cells > 0 &&
      stencil.stretched_share(grid, grid.cell_size[0]) < 0)
    throw std::invalid_argument(name +
                                " is not stable with a layer across x on cells so much longer than "
                                "wide; widen them, or use ndfx");
  for (int face = 0; face < 2 * grid.dimensions(); ++face) {
    // The wall's mirror image is no wave that goes on, which a reach of two points would feel.
    const bool served =
        stencil.kind() == Stencil::ckc || (stencil.kind() == Stencil::lehe && face >= 2);
    if (faces[face / 2][face % 2].radiates() && !served)
      throw std::invalid_argument(name + " cannot have the silver-muller wall across " +
                                  grid.axis_name(face / 2) + "; use a layer, or the stencil ndfx");
  }
}

Index arrange_ranks(const Domain& domain, int count) {
  // A cut across the rows shortens them, and its halo has one value in each cache line.
  constexpr double row_cut_penalty = 4;
  const Grid& grid = domain.grid();
  Index best{};
  double least = std::numeric_limits<double>::infinity();
  for (int x = count; x >= 1; --x) {
    if (count % x != 0) continue;
    for (int y = count / x; y >= 1; --y) {
      if (count / x % y != 0) continue;
      const Index ranks{x, y, count / x / y};
      bool fits = true;
      double cost = 0;
      for (int axis = 0; axis < 3; ++axis) {
        const int cells = axis < grid.dimensions() ? domain.global().extent(axis) : 1;
        fits = fits && ranks[axis] <= cells;
        cost += (ranks[axis] - 1.0) / cells * (axis == grid.row_axis() ? row_cut_penalty : 1);
      }
      if (fits && cost < least) {
        least = cost;
        best = ranks;
      }
    }
  }
  if (best[0] == 0) {
    throw std::invalid_argument("the grid has too few cells to be cut into " +
                                std::to_string(count) + " ranks; use fewer ranks");
  }
  return best;
}

}  // namespace anechoic
