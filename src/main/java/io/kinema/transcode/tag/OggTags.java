package io.kinema.transcode.tag;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.Signature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Edits the comments of the streams that an Ogg file starts with. They are each stream's second
 * packet. If they come to take another number of pages, its later pages are numbered anew.
 */
final class OggTags {
  /** FLAC has a block's header there, which ends with the length. */
  private static final String FLAC = "\177FLAC";

  /** How each codec's first packet starts, and how many bytes stand before its comments. */
  private static final Map<String, Integer> PREFIXES =
      Map.of("\1vorbis", 7, "OpusHead", 8, "Speex   ", 0, FLAC, 4, "\200theora", 7, "OVP80", 7);

  /** Far more than the largest cover takes. */
  private static final int MOST_HEADER_PAGES = 1 << 14;

  /** One stream's pages from the second on, up to one that ends with a packet, and the new ones. */
  private record Header(String codec, List<OggPage> pages, List<byte[]> rewritten) {
    boolean isWhole() {
      return !pages.isEmpty() && last().endsAPacket();
    }

    OggPage last() {
      return pages.get(pages.size() - 1);
    }

    int[] segments() {
      return pages.stream().flatMapToInt(OggPage::segments).toArray();
    }

    byte[] data() {
      return Bytes.join(pages, OggPage::body);
    }

    int firstPacketLength() {
      int[] segments = segments();
      int full =
          (int) IntStream.of(segments).takeWhile(length -> length == OggPage.FULL_SEGMENT).count();
      return full * OggPage.FULL_SEGMENT + segments[full];
    }

    int prefix() {
      return requireNonNull(PREFIXES.get(codec));
    }

    VorbisComments comments() {
      return new VorbisComments(Bytes.slice(data(), prefix(), firstPacketLength()));
    }

    void rewrite(TagChange change) throws UneditableException {
      VorbisComments comments = comments();
      comments.apply(change);
      byte[] data = data();
      byte[] packet =
          codec.equals(FLAC)
              ? new FlacTags.Block(FlacTags.COMMENTS, comments.bytes()).bytes(data[0] < 0)
              : Bytes.join(Bytes.slice(data, 0, prefix()), comments.bytes());
      int[] own = new int[packet.length / OggPage.FULL_SEGMENT + 1];
      Arrays.fill(own, OggPage.FULL_SEGMENT);
      own[own.length - 1] = packet.length % OggPage.FULL_SEGMENT;
      int oldLength = firstPacketLength();
      IntStream others = IntStream.of(segments()).skip(oldLength / OggPage.FULL_SEGMENT + 1L);
      int[] all = IntStream.concat(IntStream.of(own), others).toArray();
      byte[] packets = Bytes.join(packet, Bytes.from(data, oldLength));
      rewritten.addAll(OggPage.paged(all, packets, pages.get(0), last()));
    }
  }

  private OggTags() {}

  /** Returns them by serial number. */
  private static Map<Long, Header> headers(ByteSource file) throws IOException {
    Map<Long, Header> headers = new LinkedHashMap<>();
    OggPage page = OggPage.next(file, 0);
    for (; page != null && page.isFirst(); page = OggPage.next(file, page.end())) {
      byte[] body = page.body();
      long packets = page.segments().filter(length -> length < OggPage.FULL_SEGMENT).count();
      for (String codec : PREFIXES.keySet()) {
        if (Signature.has(body, 0, codec) && page.endsAPacket() && packets == 1) {
          headers.put(page.serial(), new Header(codec, new ArrayList<>(), new ArrayList<>()));
        }
      }
    }
    for (int count = 0;
        headers.isEmpty() || !headers.values().stream().allMatch(Header::isWhole);
        count++) {
      if (page == null || headers.isEmpty() || count == MOST_HEADER_PAGES) {
        throw new UneditableException("it has no comments where they belong");
      }
      Header header = headers.get(page.serial());
      if (header != null && !header.isWhole()) {
        header.pages.add(page);
      }
      page = OggPage.next(file, page.end());
    }
    return headers;
  }

  static Stream<String> repeatedKeys(ByteSource file) throws IOException {
    return headers(file).values().stream().flatMap(header -> header.comments().repeatedKeys());
  }

  static TagBlock.Rewrite edit(ByteSource file, TagChange change) throws IOException {
    Map<Long, Header> headers = headers(file);
    TagChange own = change;
    for (Header header : headers.values()) {
      header.rewrite(own);
      // Every stream gets the tags, since players differ in whose they show.
      own = change.removals().withTags(change.tags());
    }
    return copier -> write(file, headers, copier);
  }

  private static void write(ByteSource file, Map<Long, Header> headers, Copier copier)
      throws IOException {
    boolean renumbers = false;
    long headersEnd = 0;
    for (Header header : headers.values()) {
      renumbers |= header.pages.size() != header.rewritten.size();
      headersEnd = Math.max(headersEnd, header.last().end());
    }
    for (OggPage page = OggPage.next(file, 0);
        page != null;
        page = OggPage.next(file, page.end())) {
      // A first page there starts the next song of a chain, which has tags and numbers of its own.
      if (page.position >= headersEnd && (!renumbers || page.isFirst())) {
        return;
      }
      Header header = headers.get(page.serial());
      if (header == null || page.position < header.pages.get(0).position) {
        continue;
      }
      byte[] bytes = Bytes.NONE;
      if (page.position > header.last().position) {
        bytes = page.renumbered((long) header.rewritten.size() - header.pages.size());
      } else if (page.position == header.pages.get(0).position) {
        bytes = Bytes.join(header.rewritten.toArray(byte[][]::new));
      }
      copier.replace(page.position, page.end(), bytes);
    }
  }
}
