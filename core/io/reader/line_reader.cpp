#include "core/io/reader/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

class DecodedSource : public ByteSource {
 public:
  DecodedSource(ByteReader encoded, const std::string& encoding)
      : encoded_(std::move(encoded)), encoding_(encoding), page_(encoding) {}

  std::size_t read_some(std::span<char> out) override {
    while (decoded_.empty() && !encoded_.at_end()) decode_some();
    const std::size_t count = decoded_.copy(out.data(), out.size());
    decoded_.erase(0, count);
    return count;
  }

 private:
  void decode_some() {
    const std::size_t used = page_.decode_start(encoded_.peek(16384), decoded_);
    // A character that is split or invalid stops it, and comes first in the next call.
    if (used == 0) {
      throw Error(fmt::format("it is {} at byte {}; name its encoding with --encoding",
                              errno == EINVAL ? "cut short" : "not valid " + encoding_,
                              encoded_.position()));
    }
    encoded_.skip(used);
  }

  ByteReader encoded_;
  std::string encoding_;
  CodePage page_;
  std::string decoded_;
};

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kFence = "```";

bool is_opening_fence(std::string_view line) {
  return line.starts_with(kFence) &&
         line.find_first_not_of("abcdefghijklmnopqrstuvwxyz", kFence.size()) == line.npos;
}

}  // namespace

std::string_view wide_encoding_of(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "utf-32le";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "utf-32be";
  if (head.starts_with("\xFF\xFE")) return "utf-16le";
  if (head.starts_with("\xFE\xFF")) return "utf-16be";
  // Without a mark, UTF-16 shows by its ASCII characters, each with a zero byte on one side.
  std::size_t little = 0;
  std::size_t big = 0;
  const auto is_ascii = [](char c) { return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r'); };
  for (std::size_t i = 0; i + 1 < head.size(); i += 2) {
    if (head[i] == 0 && head[i + 1] == 0) return {};
    little += is_ascii(head[i]) && head[i + 1] == 0 ? 1 : 0;
    big += head[i] == 0 && is_ascii(head[i + 1]) ? 1 : 0;
  }
  if (std::max(little, big) <= head.size() / 4) return {};
  return little > big ? "utf-16le" : "utf-16be";
}

bool looks_like_text(std::string_view head) {
  const auto is_binary = [](char c) { return static_cast<unsigned char>(c) < '\b'; };
  return std::ranges::none_of(head, is_binary) || !wide_encoding_of(head).empty();
}

void decode_text(Reading& reading) {
  std::string& encoding = reading.facts.understood.encoding;
  if (!encoding.empty()) return;
  encoding = reading.options.encoding;
  if (encoding.empty()) encoding = wide_encoding_of(reading.in.peek(4096));
  if (encoding.empty()) {
    encoding = "utf-8";
  } else {
    reading.in = {std::make_unique<DecodedSource>(std::move(reading.in), encoding), std::nullopt};
  }
  while (reading.in.peek(3) == kUtf8Mark) reading.in.skip(3);
}

LineReader::LineReader(Reading& reading) : reading_(&reading), mender_(reading) {
  decode_text(reading);
  reading.facts.stored_type = "text";
}

LineReader::LineReader(std::vector<std::string> lines) : ahead_(std::move(lines)) {}

std::optional<std::string_view> LineReader::read_line() {
  if (reading_ == nullptr || reading_->in.at_end()) return std::nullopt;
  ByteReader& in = reading_->in;
  ++lines_read_;
  line_.clear();
  for (std::string_view part; !(part = in.peek(2048)).empty();) {
    part = part.substr(0, part.find('\n'));
    part = part.substr(0, part.find('\r'));
    line_.append(part);
    in.skip(part.size());
    if (line_.size() > kMaxLineBytes) {
      throw Error(fmt::format("line {} is longer than the limit of 16 MiB", lines_read_));
    }
    if (part.size() < 2048) break;
  }
  if (in.peek(1) == "\r") in.skip(1);
  if (in.peek(1) == "\n") in.skip(1);

  if (line_.find('\0') != std::string::npos) {
    throw Error(fmt::format("line {} holds a zero byte, so it is not text", lines_read_));
  }
  // Files that were joined end to end have marks inside, and DOS ends its files with Ctrl+Z.
  if (line_.starts_with(kUtf8Mark)) line_.erase(0, kUtf8Mark.size());
  if (line_.ends_with('\x1A')) line_.pop_back();
  // Text that was copied from a Markdown page stands between two fences.
  if (lines_read_ == 1) fenced_ = is_opening_fence(line_);
  if (fenced_ && (lines_read_ == 1 || line_ == kFence)) line_.clear();
  mender_->mend(line_, lines_read_);
  return line_;
}

const std::vector<std::string>& LineReader::look_ahead() {
  std::size_t bytes = 0;
  std::size_t filled = 0;
  // Enough to tell a table's layout: some hundred lines, or a few very long ones.
  while (filled < 300 && ahead_.size() < 10'000 && (bytes < (1U << 20U) || filled < 8)) {
    const auto line = read_line();
    if (!line) break;
    bytes += line->size();
    filled += line->empty() ? 0 : 1;
    ahead_.emplace_back(*line);
  }
  return ahead_;
}

std::optional<std::string_view> LineReader::next() {
  const auto line =
      number_ < ahead_.size() ? std::optional<std::string_view>(ahead_[number_]) : read_line();
  if (line) ++number_;
  return line;
}

}  // namespace joinscope
