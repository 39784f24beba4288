// The short cuts by which kernels find their points and their addresses.
#include <anechoic/core/detail/launch/layout.hpp>
#include <random>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

/// The unit axis that a kernel gets, and whether it shares offsets; none for the general kernel.
using Choice = std::optional<std::pair<int, bool>>;

Choice choice_for(const Box& box, const Array<double>& a, const Array<double>& b) {
  detail::LayoutFinder layouts(box);
  layouts.add(a, b);
  Choice choice;
  layouts.with_layout<2>([&](auto layout) {
    using Layout = decltype(layout);
    if constexpr (!std::is_same_v<Layout, detail::AnyLayout>)
      choice = std::pair{+Layout::unit_axis, +Layout::alike == 1};
  });
  return choice;
}

}  // namespace

TEST_CASE("Multiplying divides every number that a thread may have", "[core]") {
  std::mt19937 random(19);
  constexpr unsigned most = (1U << 30) - 1;
  int wrong = 0;
  for (int trial = 0; trial < 100000; ++trial) {
    const unsigned value = 1 + (random() & most >> trial % 30);
    const detail::Divisor divisor(value);
    const unsigned multiple = most / value * value;
    for (const unsigned number : {0U, value - 1, (multiple - 1) & most, multiple, most})
      wrong += divisor.quotient(number) != number / value ? 1 : 0;
  }
  CHECK(wrong == 0);
}

TEST_CASE("Short offsets are right far from the origin", "[core]") {
  const Box box{{900000, 70000, -5}, {900100, 70200, 300}};
  const Array<double> array = packed_array<double>(nullptr, box);
  REQUIRE(-array.offset > std::int64_t{1} << 32);
  CHECK(choice_for(box, array, array) == Choice{{2, true}});
  const Index last{900099, 70199, 299};
  CHECK(detail::Indexer<2>(array).offset(box.lo) == 0);
  CHECK(detail::Indexer<2>(array).offset(last) == box.volume() - 1);
  CHECK(detail::Indexer<no_unit_axis>(array).offset(last) == box.volume() - 1);
}

TEST_CASE("A kernel counts on no more than its arrays offer", "[core]") {
  constexpr bool device = detail::flat_launches;
  const Box box{{}, {4, 5, 6}};
  const Array<double> ours = packed_array<double>(nullptr, box);
  const Array<double> wider = packed_array<double>(nullptr, {{}, {4, 5, 7}});
  const Array<double> fortran = strided_array<double>(nullptr, box, {1, 4, 20});
  const Choice any_strides{{no_unit_axis, false}};
  CHECK(choice_for(box, ours, wider) == (device ? any_strides : Choice{{2, false}}));
  CHECK(choice_for(box, fortran, fortran) == (device ? any_strides : Choice{{0, false}}));
  CHECK(choice_for(box, ours, fortran) == (device ? any_strides : Choice{}));

  const std::ptrdiff_t offsets[6]{};
  Array<double> planes = ours;
  planes.planes = offsets;
  CHECK(choice_for(box, ours, planes) == Choice{});
  const Box vast{{}, {1300, 1300, 1300}};
  const Array<double> beyond = packed_array<double>(nullptr, vast);
  CHECK(choice_for(vast, beyond, beyond) == (device ? Choice{} : Choice{{2, true}}));
}

}  // namespace anechoic::test
