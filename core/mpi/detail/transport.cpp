#include <anechoic/core/mpi/detail/halo_path.hpp>
#include <anechoic/core/mpi/detail/transport.hpp>
#include <exception>
#include <limits>
#include <stdexcept>

namespace anechoic::mpi::detail {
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

  bool reads_device_memory() const override { return halo_path().direct; }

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

}  // namespace

std::shared_ptr<Transport> make_transport(MPI_Comm parent) {
  return std::make_shared<MpiTransport>(parent);
}

Traffic traffic() { return sent; }

}  // namespace anechoic::mpi::detail
