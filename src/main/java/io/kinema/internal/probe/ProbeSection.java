package io.kinema.internal.probe;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tree of ffprobe's sections. Several share a title, so {@code -show_entries} also takes a
 * constant's name in lower case.
 */
public enum ProbeSection {
  ROOT(null, "root", Kind.WRAPPER),
  ERROR(ROOT, "error", Kind.FIELDS),
  FORMAT(ROOT, "format", Kind.FIELDS),
  FORMAT_TAGS(FORMAT, "tags", Kind.FIELDS),
  CHAPTERS(ROOT, "chapters", Kind.LIST),
  CHAPTER(CHAPTERS, "chapter", Kind.FIELDS),
  CHAPTER_TAGS(CHAPTER, "tags", Kind.FIELDS),
  STREAMS(ROOT, "streams", Kind.LIST),
  STREAM(STREAMS, "stream", Kind.FIELDS),
  STREAM_DISPOSITION(STREAM, "disposition", Kind.FIELDS),
  STREAM_TAGS(STREAM, "tags", Kind.FIELDS),
  STREAM_SIDE_DATA_LIST(STREAM, "side_data_list", Kind.LIST),
  STREAM_SIDE_DATA(STREAM_SIDE_DATA_LIST, "side_data", Kind.FIELDS),
  PROGRAMS(ROOT, "programs", Kind.LIST),
  PROGRAM(PROGRAMS, "program", Kind.FIELDS),
  PROGRAM_TAGS(PROGRAM, "tags", Kind.FIELDS),
  PROGRAM_STREAMS(PROGRAM, "streams", Kind.LIST),
  PROGRAM_STREAM(PROGRAM_STREAMS, "stream", Kind.FIELDS),
  PROGRAM_STREAM_DISPOSITION(PROGRAM_STREAM, "disposition", Kind.FIELDS),
  PROGRAM_STREAM_TAGS(PROGRAM_STREAM, "tags", Kind.FIELDS),
  STREAM_GROUPS(ROOT, "stream_groups", Kind.LIST),
  STREAM_GROUP(STREAM_GROUPS, "stream_group", Kind.FIELDS),
  STREAM_GROUP_STREAMS(STREAM_GROUP, "streams", Kind.LIST),
  STREAM_GROUP_STREAM(STREAM_GROUP_STREAMS, "stream", Kind.FIELDS),
  STREAM_GROUP_STREAM_DISPOSITION(STREAM_GROUP_STREAM, "disposition", Kind.FIELDS),
  STREAM_GROUP_STREAM_TAGS(STREAM_GROUP_STREAM, "tags", Kind.FIELDS),
  PACKETS_AND_FRAMES(ROOT, "packets_and_frames", Kind.LIST),
  PACKETS(ROOT, "packets", Kind.LIST),
  PACKET(PACKETS, "packet", Kind.FIELDS),
  PACKET_TAGS(PACKET, "tags", Kind.FIELDS),
  PACKET_SIDE_DATA_LIST(PACKET, "side_data_list", Kind.LIST),
  PACKET_SIDE_DATA(PACKET_SIDE_DATA_LIST, "side_data", Kind.FIELDS),
  FRAMES(ROOT, "frames", Kind.LIST),
  FRAME(FRAMES, "frame", Kind.FIELDS),
  FRAME_TAGS(FRAME, "tags", Kind.FIELDS),
  FRAME_SIDE_DATA_LIST(FRAME, "side_data_list", Kind.LIST),
  FRAME_SIDE_DATA(FRAME_SIDE_DATA_LIST, "side_data", Kind.FIELDS),
  SUBTITLE(FRAMES, "subtitle", Kind.FIELDS);

  /** What a section holds: other sections by name, a list of sections, or fields. */
  public enum Kind {
    WRAPPER,
    LIST,
    FIELDS
  }

  public final @Nullable ProbeSection parent;
  public final String title;
  public final Kind kind;

  ProbeSection(@Nullable ProbeSection parent, String title, Kind kind) {
    this.parent = parent;
    this.title = title;
    this.kind = kind;
  }

  public boolean isWithin(ProbeSection other) {
    return this == other || (parent != null && parent.isWithin(other));
  }

  ProbeSection child(String childTitle) {
    return Stream.of(values())
        .filter(section -> section.parent == this && section.title.equals(childTitle))
        .findFirst()
        .orElseThrow();
  }
}
