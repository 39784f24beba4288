#include <anechoic/core/detail/poisson/fast_diagonalisation.hpp>

namespace anechoic::detail {
namespace {

using kernels::Span;
using kernels::span_of;

/// A longer axis is cut into blocks, since its eigenvectors take the square of its length.
constexpr int longest_block = 2048;
constexpr int panel = 16;
/// How many results a thread sums at once: along x, and along the axis that is transformed.
constexpr int tile_x = kernels::device_shape ? 4 : 8;
constexpr int tile_along = kernels::device_shape ? 1 : panel;

/// Where the entry of a row and a column lies among blocks. The rows of a panel of columns lie
/// together.
KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t place_of(int row, int column, int block) {
  return (std::ptrdiff_t{column / panel} * block + row % block) * panel + column % panel;
}

struct Transform {
  Span<double> from;
  Span<double> to;
  Span<double> matrices;
  int planes;  ///< Along x.
  int length;  ///< Along the axis.
  int others;  ///< Along the third axis.
  int stride;
  int other_stride;
  int block;
  bool by_plane;
  std::ptrdiff_t plane_size;  ///< The entries for one plane of the modes.

  KOKKOS_INLINE_FUNCTION void operator()(int thread) const {
    const int tiles = (length - 1) / tile_along + 1;
    const int first = thread % tiles * tile_along;
    const int other = thread / tiles % others;
    const int x = thread / tiles / others * tile_x;
    const int begin = first / block * block;
    const int end = begin + block < length ? begin + block : length;
    const std::ptrdiff_t matrix = (by_plane ? other * plane_size : 0) + place_of(0, first, block);
    // Beyond the last plane the sums repeat it, and are not stored.
    const auto line = [&](int n) {
      return (x + n < planes ? x + n : planes - 1) * length * others + other * other_stride;
    };
    double sums[tile_x][tile_along]{};
    for (int j = begin; j < end; ++j) {
      const double* row = matrices.run(matrix + std::ptrdiff_t{j - begin} * panel, tile_along);
      for (int n = 0; n < tile_x; ++n) {
        const double value = from[line(n) + j * stride];
        ANECHOIC_VECTOR_LOOP
        for (int k = 0; k < tile_along; ++k) sums[n][k] += value * row[k];
      }
    }
    for (int n = 0; n < tile_x; ++n) {
      for (int k = 0; k < tile_along; ++k) {
        if (x + n < planes && first + k < length) to[line(n) + (first + k) * stride] = sums[n][k];
      }
    }
  }
};

/// Thomas's algorithm for Kx + λ Mx, in place, on some neighbouring lines.
struct SolveLines {
  Span<double> values;
  Span<double> ratios;
  Span<double> eigenvalues;
  Span<double> along_x;
  int planes;
  int lines;
  double average;

  KOKKOS_INLINE_FUNCTION void operator()(int thread) const {
    const int first = thread * tile_along;
    const int last = first + tile_along < lines ? first + tile_along : lines;
    for (int x = 0; x < planes; ++x) {
      const double* node = along_x.run(std::ptrdiff_t{3} * x, 3);
      const double behind = x > 0 ? along_x[3 * x - 1] : 0;
      for (int line = first; line < last; ++line) {
        const int here = x * lines + line;
        const int before = x > 0 ? here - lines : here;
        const double stiff = 1 - average * eigenvalues[line];
        const double pivot =
            stiff * (node[1] - (x > 0 ? behind * ratios[before] : 0)) + eigenvalues[line] * node[0];
        ratios[here] = stiff * node[2] / pivot;
        values[here] = (values[here] + stiff * behind * values[before]) / pivot;
      }
    }
    for (int x = planes - 2; x >= 0; --x) {
      for (int here = x * lines + first; here < x * lines + last; ++here)
        values[here] += ratios[here] * values[here + lines];
    }
  }
};

int padded(int length) { return (length + panel - 1) / panel * panel; }

/// The rows of a matrix from `first` to before `last`, which count its pinned ones too.
AxisMatrix block_of(const AxisMatrix& whole, int first, int last) {
  const int skipped = std::max(0, whole.pinned - first);
  const auto part = [&](const std::vector<double>& all) {
    return std::vector(all.begin() + first + skipped - whole.pinned,
                       all.begin() + last - whole.pinned);
  };
  AxisMatrix block{part(whole.mass), part(whole.diagonal), part(whole.coupling), skipped};
  block.periodic = whole.periodic && block.mass.size() == whole.mass.size();
  return block;
}

Buffer<double> copy_to_device(const Execution& execution, const char* label,
                              const std::vector<double>& values) {
  Buffer<double> buffer(label, values.size());
  buffer.upload(execution, values.data(), values.size());
  return buffer;
}

}  // namespace

FastDiagonalisation::FastDiagonalisation(const Execution& execution, const SeparableMatrix& matrix)
    : size_(matrix.size), average_(matrix.average) {
  if (size_[0] == 0) return;
  std::vector<double> values(static_cast<std::size_t>(size_[1]) * size_[2]);
  add_basis(execution, 1, matrix.y, values);
  if (matrix.z) add_basis(execution, 2, {*matrix.z}, values);
  values_ = copy_to_device(execution, "anechoic::poisson::eigenvalues", values);
  values.clear();
  for (int x = 0; x < size_[0]; ++x)
    values.insert(values.end(), {matrix.x.mass[x], matrix.x.diagonal[x], matrix.x.coupling[x]});
  along_x_ = copy_to_device(execution, "anechoic::poisson::along_x", values);
  for (Buffer<double>& one : work_)
    one = {"anechoic::poisson::work", static_cast<std::size_t>(Box{{}, size_}.volume())};
}

void FastDiagonalisation::add_basis(const Execution& execution, int axis,
                                    const std::vector<AxisMatrix>& by_plane,
                                    std::vector<double>& values) {
  const int length = size_[axis];
  const int block = std::min(longest_block, padded(length));
  const std::size_t plane_size = static_cast<std::size_t>(padded(length)) * block;
  std::vector<double> columns(by_plane.size() * plane_size);
  std::vector<double> rows(columns.size());
  std::vector<double> own(by_plane.size() * length);
  for (std::size_t plane = 0; plane < by_plane.size(); ++plane) {
    for (int first = 0; first < length; first += block) {
      const AxisMatrix part = block_of(by_plane[plane], first, std::min(length, first + block));
      const Eigenvectors found = eigenvectors_of(part);
      const int start = first + part.pinned;
      const auto count = static_cast<int>(found.values.size());
      for (int k = 0; k < count; ++k) {
        own[plane * length + start + k] = found.values[k];
        for (int n = 0; n < count; ++n) {
          columns[plane * plane_size + place_of(start + n, start + k, block)] = found.vectors[k][n];
          rows[plane * plane_size + place_of(start + k, start + n, block)] = found.vectors[k][n];
        }
      }
    }
  }

  auto value = values.begin();
  for_each_point({{}, {1, size_[1], size_[2]}}, [&](const Index& p) {
    *value++ += own[(by_plane.size() > 1 ? p[2] * length : 0) + p[axis]];
  });
  bases_.push_back({axis,
                    block,
                    by_plane.size() > 1,
                    {copy_to_device(execution, "anechoic::poisson::basis", columns),
                     copy_to_device(execution, "anechoic::poisson::basis", rows)}});
}

void FastDiagonalisation::transform(const Execution& execution, const Basis& basis, bool back,
                                    double* from, double* to) const {
  const int axis = basis.axis;
  const std::size_t size = work_[0].size();
  const Transform functor{span_of(from, size),
                          span_of(to, size),
                          span_of(basis.matrices[back ? 1 : 0]),
                          size_[0],
                          size_[axis],
                          size_[3 - axis],
                          axis == 1 ? size_[2] : 1,
                          axis == 1 ? 1 : size_[2],
                          basis.block,
                          basis.by_plane,
                          std::ptrdiff_t{padded(size_[axis])} * basis.block};
  kernels::for_each(
      execution, "anechoic::poisson::transform",
      ((size_[0] - 1) / tile_x + 1) * size_[3 - axis] * ((size_[axis] - 1) / tile_along + 1),
      functor);
}

void FastDiagonalisation::solve(const Execution& execution, double* right_side,
                                double* solution) const {
  if (size_[0] == 0) return;
  double* const lines = work_[0].data();
  double* const between = work_[1].data();
  const bool in_3d = bases_.size() == 2;
  if (in_3d) transform(execution, bases_[1], false, right_side, between);
  transform(execution, bases_[0], false, in_3d ? between : right_side, lines);
  const int count = size_[1] * size_[2];
  kernels::for_each(execution, "anechoic::poisson::solve_lines", (count - 1) / tile_along + 1,
                    SolveLines{span_of(work_[0]), span_of(work_[1]), span_of(values_),
                               span_of(along_x_), size_[0], count, average_});
  transform(execution, bases_[0], true, lines, in_3d ? between : solution);
  if (in_3d) transform(execution, bases_[1], true, between, solution);
}

}  // namespace anechoic::detail
