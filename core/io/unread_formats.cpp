#include "core/io/unread_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/io/reader/line_reader.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

struct UnreadFormat {
  std::string_view title;
  std::string_view remedy;
  std::vector<std::string_view> marks;
  std::vector<std::string_view> extensions;
  /// The end of a name that it has inside, if it is a zip archive.
  std::string_view member;
};

std::span<const UnreadFormat> unread_formats() {
  static const std::vector<UnreadFormat> table{
      {"a Parquet file",
       "pandas.read_parquet(FILE).to_json('vectors.jsonl', orient='records', lines=True, "
       "double_precision=15)",
       {"PAR1"},
       {".parquet", ".pq"}},
      {"an Arrow file",
       "pandas.read_feather(FILE).to_json('vectors.jsonl', orient='records', lines=True, "
       "double_precision=15)",
       {"ARROW1", "FEA1", "\xFF\xFF\xFF\xFF"},
       {".arrow", ".feather", ".arrows"}},
      {"an Excel workbook (xlsx or xls)",
       "save the sheet as CSV",
       {"\xD0\xCF\x11\xE0"},
       {".xlsx", ".xls"},
       "xl/workbook.xml"},
      {"a torch file",
       "numpy.save('vectors.npy', torch.load(FILE, weights_only=True).float().numpy())",
       {"\x80\x02\x8A\x0A\x6C\xFC"},
       {".pt", ".pth", ".ckpt"},
       "data.pkl"},
      {"a Python pickle",
       "if you trust it, numpy.save('vectors.npy', pickle.load(open(FILE, 'rb')))",
       {"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"},
       {".pkl", ".pickle"}},
      {"a fastText model", "use the .vec file that comes with it", {"\xBA\x16\x4F\x2F"}},
      {"compressed with bzip2, xz or zstd",
       "unpack it, or pack it with gzip",
       {"BZh9", "\xFD\x37zXZ", "\x28\xB5\x2F\xFD"},
       {".bz2", ".xz", ".zst"}},
      {"an NSG graph, which holds no vectors",
       "give its vectors as --data, and this file as --data-graph",
       {},
       {".nsg"}},
  };
  return table;
}

[[noreturn]] void refuse(const UnreadFormat& format) {
  throw Error(fmt::format("it is {}, and cannot be read as it is. To use it: {}", format.title,
                          format.remedy));
}

}  // namespace

void refuse_unread_format(std::string_view head, std::string_view extension) {
  const auto starts = [&](std::string_view mark) { return head.starts_with(mark); };
  for (const UnreadFormat& format : unread_formats()) {
    if (!looks_like_text(head) && std::ranges::any_of(format.marks, starts)) refuse(format);
  }
  for (const UnreadFormat& format : unread_formats()) {
    if (std::ranges::count(format.extensions, extension) > 0) refuse(format);
  }
}

void refuse_unread_archive(std::span<const std::string> members) {
  for (const UnreadFormat& format : unread_formats()) {
    const auto tells = [&](const std::string& name) { return name.ends_with(format.member); };
    if (!format.member.empty() && std::ranges::any_of(members, tells)) refuse(format);
  }
  if (std::ranges::count(members, "manifest.json") > 0) {
    throw Error("it is a JoinScope project; open it with --project");
  }
}

}  // namespace joinscope
