#include <anechoic/core/mpi/communicator.hpp>
#include <array>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <string_view>

#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace anechoic::mpi {
namespace {

Traffic sent;

class MpiTransport : public Transport {
 public:
  explicit MpiTransport(MPI_Comm parent) { MPI_Comm_dup(parent, &handle_); }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  ~MpiTransport() override {
    int finalized = 0;
    MPI_Finalized(&finalized);
    // Freeing is collective, and a rank that fails may be alone.
    if (finalized == 0 && std::uncaught_exceptions() == 0) MPI_Comm_free(&handle_);
  }

  bool reads_device_memory() const override { return sends_from_device(); }

  void start(const std::vector<Message>& sends, const std::vector<Message>& receives) override {
    for (const Message& in : receives) {
      MPI_Irecv(in.data, length(in), MPI_BYTE, in.peer, in.tag, handle_, &requests_.emplace_back());
    }
    for (const Message& out : sends) {
      sent.messages += 1;
      sent.bytes += static_cast<double>(out.bytes);
      MPI_Isend(out.data, length(out), MPI_BYTE, out.peer, out.tag, handle_,
                &requests_.emplace_back());
    }
  }

  void wait() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  static int length(const Message& message) {
    if (message.bytes > std::size_t{std::numeric_limits<int>::max()}) {
      throw std::length_error("a halo exceeds MPI's limit of 2 GiB a message; use more ranks");
    }
    return static_cast<int>(message.bytes);
  }

  MPI_Comm handle_ = MPI_COMM_NULL;
  std::vector<MPI_Request> requests_;
};

std::vector<double> reduce_all(std::vector<double> values, MPI_Op operation, MPI_Comm handle) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                handle);
  return values;
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

void Communicator::barrier() const { MPI_Barrier(handle_); }

std::vector<double> Communicator::sum(std::vector<double> values) const {
  return reduce_all(std::move(values), MPI_SUM, handle_);
}

std::vector<double> Communicator::max(std::vector<double> values) const {
  return reduce_all(std::move(values), MPI_MAX, handle_);
}

std::string Communicator::broadcast(std::string text, int from) const {
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, handle_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from, handle_);
  return text;
}

std::pair<int, int> Communicator::place_on_node() const {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &handle);
  const Communicator node(handle);
  MPI_Comm_free(&handle);
  return {node.rank(), node.size()};
}

Partition Communicator::partition(const Index& ranks) const {
  if (Box{{}, ranks}.volume() != size_) {
    throw std::invalid_argument("the partition has " + std::to_string(Box{{}, ranks}.volume()) +
                                " parts, but there are " + std::to_string(size_) + " ranks");
  }
  return {ranks, rank_, std::make_shared<MpiTransport>(handle_)};
}

bool sends_from_device() {
  if (const char* choice = std::getenv("ANECHOIC_GPU_AWARE_MPI")) {
    return std::string_view(choice) == "1";
  }
#if !defined(KOKKOS_ENABLE_CUDA) && !defined(KOKKOS_ENABLE_HIP)
  return true;
#elif defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT)
  return MPIX_Query_cuda_support() == 1;
#elif defined(KOKKOS_ENABLE_HIP) && defined(MPIX_ROCM_AWARE_SUPPORT)
  return MPIX_Query_rocm_support() == 1;
#else
  const char* cray_mpich = std::getenv("MPICH_GPU_SUPPORT_ENABLED");
  return cray_mpich != nullptr && std::string_view(cray_mpich) == "1";
#endif
}

Traffic traffic() { return sent; }

std::string library_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version(text.data());
  return version.substr(0, version.find_first_of(",\n"));
}

}  // namespace anechoic::mpi
