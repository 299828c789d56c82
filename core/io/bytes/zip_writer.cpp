#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <exception>

#include "core/io/bytes/zip.hpp"
#include "core/support/error.hpp"
#include "core/support/output_file.hpp"

namespace joinscope {
namespace {

/// What libzip's callbacks share. An exception must not pass through C, so it waits here.
struct ZipWriting {
  OutputFile& file;
  Progress progress;
  std::string stage;
  std::uint64_t total = 1;
  std::uint64_t end = 0;
  std::exception_ptr failure;

  zip_int64_t answer(void* data, zip_uint64_t length, zip_source_cmd_t command) {
    switch (command) {
      case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_WRITABLE;
      case ZIP_SOURCE_STAT:
        static_cast<zip_stat_t*>(data)->size = 0;
        static_cast<zip_stat_t*>(data)->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
      case ZIP_SOURCE_WRITE:
        write({static_cast<const char*>(data), length});
        return static_cast<zip_int64_t>(length);
      case ZIP_SOURCE_TELL_WRITE:
        return static_cast<zip_int64_t>(file.position());
      case ZIP_SOURCE_SEEK_WRITE:
        file.seek(zip_source_seek_compute_offset(file.position(), end, data, length, nullptr));
        return 0;
      default:
        return 0;
    }
  }

  void write(std::string_view bytes) {
    constexpr unsigned kMebibyteShift = 20;
    const std::uint64_t before = end;
    file.write(bytes);
    end = std::max(end, file.position());
    if (before == 0 || before >> kMebibyteShift != end >> kMebibyteShift) {
      progress.report(stage, std::min(1.0, static_cast<double>(end) / static_cast<double>(total)));
    }
  }
};

struct ZipEntryReading {
  const ZipEntry& entry;
  std::exception_ptr& failure;
  std::uint64_t offset = 0;

  zip_int64_t answer(void* data, zip_uint64_t length, zip_source_cmd_t command) {
    switch (command) {
      case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_READABLE;
      case ZIP_SOURCE_STAT:
        static_cast<zip_stat_t*>(data)->size = entry.head.size() + entry.body_size;
        static_cast<zip_stat_t*>(data)->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
      case ZIP_SOURCE_READ:
        return static_cast<zip_int64_t>(read({static_cast<char*>(data), length}));
      default:
        return 0;
    }
  }

  std::size_t read(std::span<char> out) {
    std::size_t count = 0;
    if (offset < entry.head.size()) {
      count = entry.head.copy(out.data(), out.size(), offset);
    } else {
      const std::uint64_t within = offset - entry.head.size();
      count = std::min<std::uint64_t>(out.size(), entry.body_size - within);
      if (count > 0) entry.body(within, out.first(count));
    }
    offset += count;
    return count;
  }
};

template <class State>
zip_int64_t zip_callback(void* state, void* data, zip_uint64_t length, zip_source_cmd_t command) {
  if (command == ZIP_SOURCE_ERROR) {
    zip_error_t error;
    zip_error_init_with_code(&error, ZIP_ER_INTERNAL);
    return zip_error_to_data(&error, data, length);
  }
  try {
    return static_cast<State*>(state)->answer(data, length, command);
  } catch (...) {
    static_cast<State*>(state)->failure = std::current_exception();
    return -1;
  }
}

}  // namespace

ZipEntry ZipEntry::viewing(std::string name, std::string head, std::span<const std::byte> bytes) {
  const auto copy = [bytes](std::uint64_t offset, std::span<char> out) {
    std::memcpy(out.data(), bytes.data() + offset, out.size());
  };
  return {std::move(name), std::move(head), bytes.size(), copy};
}

void write_zip(OutputFile& file, std::span<const ZipEntry> entries, const Progress& progress) {
  ZipWriting writing{file, progress, "Writing " + file.name().filename().string()};
  std::deque<ZipEntryReading> readings;
  zip_source_t* sink = zip_source_function_create(zip_callback<ZipWriting>, &writing, nullptr);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open_from_source(sink, ZIP_CREATE | ZIP_TRUNCATE, nullptr), zip_discard);
  if (!archive) {
    zip_source_free(sink);
    throw std::bad_alloc();
  }
  const auto fail = [&] {
    if (writing.failure) std::rethrow_exception(writing.failure);
    throw Error(
        fmt::format("{} cannot be written: {}", file.name().string(), zip_strerror(archive.get())));
  };
  for (const ZipEntry& entry : entries) {
    writing.total += entry.head.size() + entry.body_size;
    readings.push_back({entry, writing.failure});
    zip_source_t* source =
        zip_source_function(archive.get(), zip_callback<ZipEntryReading>, &readings.back());
    const zip_int64_t index = zip_file_add(archive.get(), entry.name.c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    if (index < 0 || zip_set_file_compression(archive.get(), index, ZIP_CM_STORE, 0) != 0) fail();
  }
  zip_t* closing = archive.release();
  if (zip_close(closing) != 0) {
    archive.reset(closing);
    fail();
  }
  file.commit();
}

}  // namespace joinscope
