#include <algorithm>
#include <anechoic/core/mpi/detail/halo_path.hpp>
#include <anechoic/core/mpi/detail/transport.hpp>
#include <exception>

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
    for (const Message& in : receives) post(MPI_Irecv, in);
    for (const Message& out : sends) {
      sent.messages += 1;
      sent.bytes += static_cast<double>(out.bytes);
      post(MPI_Isend, out);
    }
  }

  void wait() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  // MPI counts in int, so a long message goes in pieces, which MPI keeps in order.
  template <class Call>
  void post(Call call, const Message& message) {
    constexpr std::size_t piece = std::size_t{1} << 30;
    for (std::size_t done = 0; done < message.bytes; done += piece) {
      call(static_cast<char*>(message.data) + done,
           static_cast<int>(std::min(piece, message.bytes - done)), MPI_BYTE, message.peer,
           message.tag, handle_, &requests_.emplace_back());
    }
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
