#include <anechoic/apps/support/stopwatch.hpp>
#include <anechoic/core/detail/launch/launch.hpp>
#include <anechoic/core/detail/memory/buffer.hpp>
#include <anechoic/perf/probes.hpp>
#include <cstring>

namespace anechoic::perf {
namespace {

namespace tools = Kokkos::Tools::Experimental;

template <int Pairs>
struct Stream {
  static constexpr int row_axis = 2;
  Array<double, 2> target[Pairs];
  Array<double, 2> source[Pairs];

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    for (int n = 0; n < Pairs; ++n) target[n](p) += 0.5 * source[n](p);
  }
};

template <int Pairs>
double stream_rate(const detail::Buffer<double>& memory, const mpi::Communicator& ranks) {
  constexpr int row = 4096;
  // Arrays a whole number of pages apart would share their cache sets.
  constexpr int skew = 72;
  const Box box{{}, {static_cast<int>(memory.size() / 2 / Pairs / row) - 1, 1, row}};
  Stream<Pairs> stream{};
  const auto part = [&](int n) {
    return packed_array(memory.data() + n * (box.volume() + skew), box).with_unit_axis<2>();
  };
  for (int n = 0; n < Pairs; ++n) {
    stream.target[n] = part(n);
    stream.source[n] = part(Pairs + n);
  }
  const Execution execution;
  double best = 0;
  for (int attempt = 0; attempt < 8; ++attempt) {
    ranks.barrier();
    const app::Stopwatch clock;
    detail::launch(execution, "anechoic::perf::stream", box, 2, stream);
    execution.fence();
    const double bytes = 3.0 * Pairs * sizeof(double) * static_cast<double>(box.volume());
    best = std::max(best, bytes * ranks.size() / ranks.max(clock.seconds()));
  }
  return best;
}

// The callbacks are plain functions, so they share this.
struct Trace {
  std::map<std::string, double> seconds;
  std::string label;
  app::Stopwatch clock;
  double bytes = 0;
  Events events;
};

Trace& trace() {
  static Trace shared;
  return shared;
}

}  // namespace

double memory_bandwidth(const mpi::Communicator& ranks) {
  // Far beyond any cache, also when many ranks share one.
  const int sharing = detail::on_device ? 1 : std::min(8, ranks.place_on_node().second);
  const detail::Buffer<double> memory("anechoic::perf::stream", (std::size_t{96} << 20) / sharing);
  return std::max(stream_rate<1>(memory, ranks), stream_rate<3>(memory, ranks));
}

int cpu_threads() { return detail::on_device ? 1 : static_cast<int>(Execution().concurrency()); }

std::map<std::string, double> time_kernels(const std::function<void()>& work) {
  trace() = {};
  const tools::EventSet earlier = tools::get_callbacks();
  tools::set_begin_parallel_for_callback([](const char* label, std::uint32_t, std::uint64_t*) {
    trace().label = label;
    trace().clock = {};
  });
  tools::set_end_parallel_for_callback([](std::uint64_t) {
    Kokkos::fence();
    trace().seconds[trace().label] += trace().clock.seconds();
  });
  work();
  tools::set_callbacks(earlier);
  return trace().seconds;
}

Events count_events(const std::function<void()>& work) {
  trace() = {};
  const tools::EventSet earlier = tools::get_callbacks();
  const auto launch = [](const char*, std::uint32_t, std::uint64_t*) { ++trace().events.launches; };
  tools::set_begin_parallel_for_callback(launch);
  tools::set_begin_parallel_reduce_callback(launch);
  tools::set_begin_parallel_scan_callback(launch);
  tools::set_begin_fence_callback([](const char* label, std::uint32_t, std::uint64_t*) {
    // Kokkos fences on behalf of the callbacks themselves.
    if (std::strstr(label, "Kokkos::Tools") == nullptr) ++trace().events.synchronisations;
  });
  tools::set_allocate_data_callback([](Kokkos::Tools::SpaceHandle, const char*, const void*,
                                       std::uint64_t) { ++trace().events.allocations; });
  work();
  tools::set_callbacks(earlier);
  return trace().events;
}

double bytes_kept(const std::function<void()>& work) {
  using Space = Kokkos::Tools::SpaceHandle;
  trace() = {};
  const tools::EventSet earlier = tools::get_callbacks();
  tools::set_allocate_data_callback([](Space, const char*, const void*, std::uint64_t size) {
    trace().bytes += static_cast<double>(size);
  });
  tools::set_deallocate_data_callback([](Space, const char*, const void*, std::uint64_t size) {
    trace().bytes -= static_cast<double>(size);
  });
  work();
  tools::set_callbacks(earlier);
  return trace().bytes;
}

}  // namespace anechoic::perf
