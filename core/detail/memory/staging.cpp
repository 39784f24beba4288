#include <algorithm>
#include <anechoic/core/detail/memory/host_reference.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <cstring>
#include <mutex>

namespace anechoic::detail {
namespace {

constexpr bool uses_ring = on_device || checked;
constexpr std::size_t smallest_loan = std::size_t{1} << 16;
constexpr std::size_t largest_kept_loan = std::size_t{64} << 20;
constexpr std::size_t smallest_ring = std::size_t{8} << 20;
constexpr std::size_t alignment = 64;

struct Store {
  std::mutex lock;
  std::vector<Bytes> idle;  ///< From the smallest to the largest.
  Kokkos::View<char*, StagingMemory> ring;
  std::size_t used = 0;
  /// The instance whose kernels may still be reading the ring.
  std::vector<Execution> reader;

  Store() {
    Kokkos::push_finalize_hook([this] {
      wait_for_reader();
      idle.clear();
      ring = {};
    });
  }

  void wait_for_reader() {
    for (const Execution& execution : reader) fence(execution, "anechoic::staging::ring");
    reader.clear();
    used = 0;
  }

  void reserve(std::size_t size) {
    if (size <= ring.size()) return;
    wait_for_reader();
    ring = decltype(ring)(
        Kokkos::view_alloc(std::string("anechoic::staging::ring"), Kokkos::WithoutInitializing),
        std::max(2 * size, smallest_ring));
  }

  auto first_idle(std::size_t size) {
    return std::find_if(idle.begin(), idle.end(),
                        [&](const Bytes& bytes) { return bytes.size() >= size; });
  }
};

Store& store() {
  static Store shared;
  return shared;
}

}  // namespace

Loan::Loan(std::size_t size) : returns_(!HostReference::active() && size <= largest_kept_loan) {
  if (returns_) {
    Store& all = store();
    const std::lock_guard guard(all.lock);
    if (const auto fitting = all.first_idle(size); fitting != all.idle.end()) {
      bytes_ = *fitting;
      all.idle.erase(fitting);
      return;
    }
    // The new one serves whatever the largest did.
    if (!all.idle.empty()) all.idle.pop_back();
  }
  bytes_ = Bytes("anechoic::staging::device", std::max(size, smallest_loan));
}

Loan::~Loan() {
  if (!returns_) return;
  Store& all = store();
  const std::lock_guard guard(all.lock);
  all.idle.insert(all.first_idle(bytes_.size()), bytes_);
}

void reserve_pinned(std::size_t size) {
  if (!uses_ring) return;
  const std::lock_guard guard(store().lock);
  store().reserve(size);
}

void with_pinned_copy(const Execution& execution, const void* host, std::size_t size,
                      const std::function<void(void* copy)>& launch) {
  if (!uses_ring) return launch(const_cast<void*>(host));
  Store& all = store();
  const std::lock_guard guard(all.lock);
  const auto id = Kokkos::Tools::Experimental::device_id<Execution>;
  const bool another_reader = !all.reader.empty() && id(all.reader.front()) != id(execution);
  if (another_reader || all.used + size > all.ring.size()) all.wait_for_reader();
  all.reserve(size);
  if (all.reader.empty()) all.reader.push_back(execution);
  char* const copy = all.ring.data() + all.used;
  all.used += (size + alignment - 1) / alignment * alignment;
  std::memcpy(copy, host, size);
  launch(copy);
}

}  // namespace anechoic::detail
