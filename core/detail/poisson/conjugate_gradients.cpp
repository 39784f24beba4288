#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>

#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/core/detail/poisson/conjugate_gradients.hpp>
#include <limits>
#include <stdexcept>

namespace anechoic::detail {
namespace {

using Place = Kokkos::Device<Execution, Memory>;
using Matrix = KokkosSparse::CrsMatrix<double, int, Place, void, std::size_t>;
using Column = Kokkos::View<double*, Kokkos::LayoutLeft, Place>;

template <class View, class T>
View to_device(const std::string& label, const std::vector<T>& host) {
  typename View::non_const_type view(label, host.size());
  Kokkos::deep_copy(view, Kokkos::View<const T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(
                              host.data(), host.size()));
  return view;
}

/// The system times a vector. Its columns are places in a field's memory, so that the field's halo
/// brings what other ranks hold.
class Operator {
 public:
  Operator(const Domain& domain, const StencilSystem& system, Field<double>& field)
      : box_(system.unknowns),
        field_(field),
        halo_(domain, {1, 1, domain.stencil().kind() == Stencil::ndfx}, {{&field, all_axes}}),
        schedule_(domain) {
    const Array<double>& array = field.array();
    const std::ptrdiff_t columns = array.stride[0] * (field.owned().extent(0) + 2);
    if (columns > std::numeric_limits<int>::max()) {
      throw std::invalid_argument(
          "the Poisson solve takes 2^31 points a rank at most; use more ranks");
    }
    std::vector<std::size_t> starts{0};
    std::vector<int> places;
    std::vector<double> values;

    for_each_point(box_, [&](const Index& p) {
      const auto row = system.row(p);
      for (const auto& [q, value] : row) {
        places.push_back(static_cast<int>(array.offset + q[0] * array.stride[0] +
                                          q[1] * array.stride[1] + q[2] * array.stride[2]));
        values.push_back(value);
      }
      starts.push_back(places.size());
    });
    matrix_ = Matrix("anechoic::poisson::matrix", static_cast<int>(box_.volume()),
                     static_cast<int>(columns), values.size(),
                     to_device<Matrix::values_type>("anechoic::poisson::values", values),
                     to_device<Matrix::row_map_type>("anechoic::poisson::rows", starts),
                     to_device<Matrix::index_type>("anechoic::poisson::columns", places));
    memory_ = Column(as_real_address(array.data), columns);
  }

  /// Kokkos Kernels works on the default instance, so this does too.
  void spread(const Column& vector) {
    schedule_.begin_pass({});
    schedule_.add("anechoic::poisson::spread", box_,
                  Copy<double>{field_.array(), packed_array(vector.data(), box_)});
    halo_.begin_pass(schedule_);
    schedule_.run(Execution{});
  }

  void apply(const Column& vector, const Column& result) {
    spread(vector);
    if (!box_.empty()) KokkosSparse::spmv("N", 1.0, matrix_, memory_, 0.0, result);
  }

 private:
  Box box_;
  Field<double>& field_;
  Halo<double> halo_;
  Schedule schedule_;
  Matrix matrix_;
  Column memory_;
};

}  // namespace

int solve(const Execution& execution, const Domain& domain, const StencilSystem& system,
          const PoissonOptions& options, Field<double>& solution) {
  fence(execution, "anechoic::poisson::begin");
  Operator matrix(domain, system, solution);
  const FastDiagonalisation preconditioner(Execution{}, system.separable);
  const auto vector = [&] { return Column("anechoic::poisson::vector", system.right_side.size()); };
  const auto dot = [&](const Column& a, const Column& b) {
    return options.sum(a.size() == 0 ? 0 : KokkosBlas::dot(a, b));
  };
  const auto residual = to_device<Column>("anechoic::poisson::residual", system.right_side);
  const Column x = vector();
  const Column direction = vector();
  const Column work = vector();

  const Box& global = domain.global();
  const int most_iterations = 1000 + 100 * (global.extent(0) + global.extent(1) + global.extent(2));
  double target = 0;
  double previous = 1;
  int iteration = 0;
  for (;; ++iteration) {
    preconditioner.solve(Execution{}, residual.data(), work.data());
    const double size = dot(residual, work);
    if (iteration == 0) target = size * options.tolerance * options.tolerance;
    if (size <= target) break;
    if (options.progress) options.progress(iteration, options.tolerance * std::sqrt(size / target));
    if (iteration == most_iterations || !std::isfinite(size))
      throw std::runtime_error("the Poisson solve did not converge");
    KokkosBlas::axpby(1.0, work, size / previous, direction);
    matrix.apply(direction, work);
    const double step = size / dot(direction, work);
    KokkosBlas::axpby(step, direction, 1.0, x);
    KokkosBlas::axpby(-step, work, 1.0, residual);
    previous = size;
  }
  matrix.spread(x);
  fence(Execution{}, "anechoic::poisson::end");
  return iteration;
}

}  // namespace anechoic::detail
