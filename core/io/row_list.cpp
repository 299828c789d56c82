#include "core/io/row_list.hpp"

#include <algorithm>

#include "core/api/rows.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/line_reader.hpp"

namespace joinscope {

RowMask read_row_list(const VectorSet& set, const std::filesystem::path& file) {
  return naming(file.string(), [&] {
    ByteReader in = open_unpacked(file, {});
    FileFacts facts;
    Reading reading{in, facts};
    LineReader lines(reading);
    std::string list;
    while (const auto line = lines.next()) {
      const std::string_view text = trimmed(line->substr(0, line->find('#')));
      const bool is_heading = list.empty() && text.find_first_of("0123456789") == text.npos;
      if (!is_heading) list.append(text).push_back('\n');
    }
    std::ranges::replace_if(
        list, [](char letter) { return letter == ';' || letter == '"'; }, ' ');
    return rows_in_list(set, list);
  });
}

}  // namespace joinscope
