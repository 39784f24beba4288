#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/core/mpi/detail/transport.hpp>
#include <stdexcept>

namespace anechoic::mpi {
namespace {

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

std::vector<std::string> Communicator::gather(const std::string& text) const {
  const auto width = static_cast<std::size_t>(max(static_cast<double>(text.size()))) + 1;
  std::string own = text;
  own.resize(width);
  std::vector<char> all(width * size_);
  MPI_Allgather(own.data(), static_cast<int>(width), MPI_CHAR, all.data(), static_cast<int>(width),
                MPI_CHAR, handle_);
  std::vector<std::string> texts(size_);
  for (int rank = 0; rank < size_; ++rank) texts[rank] = &all[rank * width];
  return texts;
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
  return {ranks, rank_, detail::make_transport(handle_)};
}

}  // namespace anechoic::mpi
