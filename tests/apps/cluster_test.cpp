// The decisions that matter on a cluster, from the facts that one would give.
#include <anechoic/apps/support/devices.hpp>
#include <anechoic/core/mpi/detail/halo_path.hpp>

#include "support/catch.hpp"

namespace anechoic::test {

TEST_CASE("Halos leave a device directly only if MPI says so and the memory suits", "[apps]") {
  using mpi::detail::choose_halo_path;
  CHECK(choose_halo_path({{}, false, false, {}}).direct);
  CHECK(choose_halo_path({{}, true, false, true}).direct);
  CHECK_FALSE(choose_halo_path({{}, true, false, false}).direct);
  CHECK_FALSE(choose_halo_path({{}, true, false, {}}).direct);
  CHECK_FALSE(choose_halo_path({{}, true, true, true}).direct);
  CHECK_FALSE(choose_halo_path({"0", true, false, true}).direct);
  CHECK(choose_halo_path({"1", true, true, false}).direct);
  CHECK(choose_halo_path({"1", true, true, true}).risky);
  CHECK_FALSE(choose_halo_path({"1", true, false, {}}).risky);
  CHECK_THROWS_WITH(choose_halo_path({"yes", true, false, true}), mentions("0 or 1"));
}

TEST_CASE("Ranks that share a device are named", "[apps]") {
  CHECK_FALSE(app::sharing_warning({"a, 1", "a, 2", "b, 1"}));
  CHECK_THAT(app::sharing_warning({"a, 1", "a, 2", "b, 1", "a, 2"}).value_or(""),
             mentions("ranks 1 and 3"));
}

}  // namespace anechoic::test
