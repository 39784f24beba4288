// The preconditioner of the Poisson solve (Lynch, Rice and Thomas, 1964). The matrix is
//   Kx ⊗ Vy ⊗ Vz + Mx ⊗ (Ky ⊗ Vz + Vy ⊗ Kz),      Mx = Vx − c Kx
// so in the eigenvectors of y and z it falls apart into tridiagonal systems along x. That holds for
// any γ, any cells and the average of ndfx, all of which slow a local smoother such as
// Gauss-Seidel.
//
// It is exact on one rank, unless x is periodic. Each rank solves for its own box alone.
#pragma once

#include <anechoic/core/detail/poisson/eigenvectors.hpp>
#include <anechoic/core/kernels.hpp>
#include <optional>

namespace anechoic::detail {

struct SeparableMatrix {
  Index size{};
  AxisMatrix x;
  std::vector<AxisMatrix> y;    ///< One, or with modes one for each plane.
  std::optional<AxisMatrix> z;  ///< In 3D.
  double average = 0;           ///< c
};

class FastDiagonalisation {
 public:
  FastDiagonalisation(const Execution& execution, const SeparableMatrix& matrix);

  /// Both vectors are in C order in the device's memory.
  void solve(const Execution& execution, double* right_side, double* solution) const;

 private:
  /// The eigenvectors of an axis, in diagonal blocks: as columns, and as rows.
  struct Basis {
    int axis;
    int block;  ///< The nodes of a block, padded.
    bool by_plane;
    std::array<Buffer<double>, 2> matrices;
  };

  /// Adds a basis, and its eigenvalues to those of each line along x.
  void add_basis(const Execution& execution, int axis, const std::vector<AxisMatrix>& by_plane,
                 std::vector<double>& values);
  void transform(const Execution& execution, const Basis& basis, bool back, double* from,
                 double* to) const;

  Index size_;
  double average_;
  std::vector<Basis> bases_;
  Buffer<double> values_;   ///< The eigenvalue of each line along x.
  Buffer<double> along_x_;  ///< The mass, the diagonal and the coupling of each node.
  std::array<Buffer<double>, 2> work_;
};

}  // namespace anechoic::detail
