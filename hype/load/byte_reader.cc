#include "hype/load/byte_reader.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

#include "rewrite/base/diagnostic.h"

namespace viewgate {

void ByteReader::Closer::operator()(gzFile_s* file) const { gzclose(file); }

ByteReader::ByteReader(std::string name) : name_(std::move(name)) {}

ByteReader::ByteReader(int descriptor, std::string name) : name_(std::move(name)) {
  if (descriptor < 0) FailToRead(errno);
  file_.reset(gzdopen(descriptor, "rb"));
  if (!file_) {
    close(descriptor);
    throw std::bad_alloc();
  }
  struct stat status {};
  if (fstat(descriptor, &status) != 0) FailToRead(errno);
  if (S_ISREG(status.st_mode)) stored_size_ = static_cast<size_t>(status.st_size);
}

ByteReader ByteReader::OfFile(const std::filesystem::path& file) {
  std::string name = file.string();
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  return {descriptor, std::move(name)};
}

ByteReader ByteReader::OfStandardInput() {
  std::string name = "standard input";
  const int descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
  return {descriptor, std::move(name)};
}

ByteReader ByteReader::OfMemory(std::string_view bytes, std::string name) {
  ByteReader reader(std::move(name));
  reader.memory_ = bytes;
  reader.stored_size_ = bytes.size();
  return reader;
}

size_t ByteReader::Read(std::span<char> buffer) {
  const size_t count = file_ ? gzfread(buffer.data(), 1, buffer.size(), file_.get())
                             : memory_.copy(buffer.data(), buffer.size(), bytes_read_);
  bytes_read_ += count;
  int status = Z_OK;
  if (file_) gzerror(file_.get(), &status);
  if (status == Z_ERRNO) FailToRead(errno);
  if (status != Z_OK) {
    throw InputError(Diagnostic{.message = status == Z_BUF_ERROR ? "the gzip data is cut short"
                                                                 : "the gzip data is damaged",
                                .hint = "copy or compress the file again",
                                .file = name_});
  }
  if (progress_ != nullptr && file_) Report();
  return count;
}

void ByteReader::Report() {
  const z_off_t offset = gzoffset(file_.get());  // A pipe has none.
  const size_t reached = offset < 0 ? bytes_read_ : static_cast<size_t>(offset);
  progress_->done += reached - std::exchange(reported_, reached);
}

void ByteReader::FailToRead(int error_number) const {
  throw InputError(Diagnostic{
      .message = "cannot read the file: " + std::generic_category().message(error_number),
      .file = name_});
}

}  // namespace viewgate
