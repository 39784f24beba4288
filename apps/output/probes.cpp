#include <anechoic/am_modes/reconstruction.hpp>
#include <anechoic/apps/output/probes.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <limits>

namespace anechoic::app {
namespace {

/// (x, r) with modes, else the point itself.
Triple on_mesh(const Point& x, const Grid& grid) {
  return {x[0], grid.cylindrical() ? std::hypot(x[1], x[2]) : x[1], x[2]};
}

bool in_window(const Point& x, const Grid& grid) {
  const double cells = (x[0] - grid.origin[0]) / grid.cell_size[0];
  return cells > -1e-9 && cells < grid.cells[0] + 1e-9;
}

/// The cells that interpolation at some points may read.
Box surroundings(const Point* first, const Point* last, const Grid& grid) {
  Box box = grid.box();
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    double least = grid.cells[axis];
    double most = 0;
    for (const Point* x = first; x != last; ++x) {
      const double cell =
          std::clamp((on_mesh(*x, grid)[axis] - grid.origin[axis]) / grid.cell_size[axis], 0.0,
                     1.0 * grid.cells[axis]);
      least = std::min(least, cell);
      most = std::max(most, cell);
    }
    box = box.clipped(axis, static_cast<int>(least) - 2, static_cast<int>(most) + 2);
  }
  return box;
}

/// This rank's share of a mesh's components at a point.
Triple share_at(const io::Mesh& mesh, const std::vector<std::vector<double>>& values,
                const Box& held, const Point& x) {
  const Grid& grid = mesh.grid;
  const bool envelope = mesh.quantity == io::Quantity::envelope;
  const FieldKind kind =
      mesh.quantity == io::Quantity::electric_field ? FieldKind::electric : FieldKind::magnetic;
  if (grid.cylindrical() && !envelope) {
    return am_modes::Reconstruction<const double>(grid, kind, packed_vector(values, held),
                                                  held)({x[0], x[1], x[2]});
  }
  Triple share{};
  for (int c = 0; c < static_cast<int>(values.size()); ++c) {
    share[c] = Interpolation(grid, held)(packed_array(values[c].data(), held),
                                         envelope ? 0 : grid.stagger(kind, c), on_mesh(x, grid));
  }
  return share;
}

/// Three values for each point. A line is read in short stretches, not as its whole bounding box.
std::vector<double> shares(const io::Mesh& mesh, const std::vector<Point>& points) {
  constexpr std::size_t stretch = 32;
  std::vector<double> values(3 * points.size());
  for (std::size_t first = 0; first < points.size(); first += stretch) {
    const std::size_t last = std::min(first + stretch, points.size());
    const Box held = intersection(
        surroundings(points.data() + first, points.data() + last, mesh.grid), mesh.owned);
    if (held.empty()) continue;
    const auto sampled = mesh.sample(held);
    for (std::size_t n = first; n < last; ++n) {
      const Triple share = share_at(mesh, sampled, held, points[n]);
      std::copy(share.at, share.at + 3, &values[3 * n]);
    }
  }
  return values;
}

}  // namespace

std::vector<std::string> probe_columns(const Settings& settings) {
  std::vector<std::string> columns{"x", "y", "z"};
  if (settings.maxwell) columns.insert(columns.end(), {"Ex", "Ey", "Ez", "Bx", "By", "Bz"});
  if (settings.envelope) columns.insert(columns.end(), {"A_re", "A_im"});
  return columns;
}

std::vector<std::vector<double>> read_probe(const Probe& probe, const std::vector<io::Mesh>& meshes,
                                            const Settings& settings,
                                            const mpi::Communicator& ranks) {
  std::vector<Point> points = probe.points;
  std::vector<std::vector<double>> rows;
  for (Point& x : points) {
    if (probe.follows_window) x[0] += meshes.front().grid.origin[0] - settings.grid.origin[0];
    rows.emplace_back(x.begin(), x.end());
  }
  for (const io::Mesh& mesh : meshes) {
    const std::vector<double> values = ranks.sum(shares(mesh, points));
    for (std::size_t n = 0; n < points.size(); ++n) {
      for (std::size_t c = 0; c < (mesh.quantity == io::Quantity::envelope ? 2 : 3); ++c) {
        rows[n].push_back(in_window(points[n], mesh.grid)
                              ? values[3 * n + c]
                              : std::numeric_limits<double>::quiet_NaN());
      }
    }
  }
  return rows;
}

}  // namespace anechoic::app
