package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.IsoBox;
import io.kinema.internal.io.Signature;
import io.kinema.internal.io.Sources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A box of an MP4 or QuickTime file. Its body is parsed only if its children are asked for. */
final class Box {
  final String type;

  /** All of the body, or what stands before the children once those are known. */
  byte[] body;

  private @Nullable List<Box> children;

  /** What follows the children and is no box, such as QuickTime's four zeros. */
  private byte[] rest = Bytes.NONE;

  Box(String type, byte[]... parts) {
    this.type = type;
    body = Bytes.join(parts);
  }

  static Box of(String type, byte[] before, Box... children) {
    Box box = new Box(type, before);
    box.children = new ArrayList<>(List.of(children));
    return box;
  }

  static Box of(String type, Box... children) {
    return of(type, Bytes.NONE, children);
  }

  static Box read(ByteSource file, IsoBox place) throws IOException {
    return new Box(place.type(), Bytes.read(file, place.body(), place.end() - place.body()));
  }

  /** Returns the boxes from a position on, up to the first bytes that are not a whole one. */
  static List<IsoBox> places(ByteSource file, long from) throws IOException {
    List<IsoBox> places = new ArrayList<>();
    IsoBox box = IsoBox.at(file, from, file.size());
    for (; box != null && box.isWhole() && !isZeros(file, box); box = box.next(file)) {
      places.add(box);
    }
    return places;
  }

  /** Padding would otherwise pass for a box that runs to the end. */
  private static boolean isZeros(ByteSource file, IsoBox box) throws IOException {
    return box.end() == box.limit() && Bytes.isZero(file.readFully(box.start(), IsoBox.HEADER));
  }

  /** Returns a list that can be changed. */
  List<Box> children() {
    if (children == null) {
      ByteSource source = Sources.of(ByteBuffer.wrap(body));
      int start = childrenStart();
      List<Box> found = new ArrayList<>();
      long end = start;
      try {
        for (IsoBox place : places(source, start)) {
          found.add(new Box(place.type(), Bytes.slice(body, place.body(), place.end())));
          end = place.end();
        }
      } catch (IOException inMemory) {
        throw new UncheckedIOException(inMemory);
      }
      rest = Bytes.from(body, end);
      body = Bytes.slice(body, 0, start);
      children = found;
    }
    return children;
  }

  /** Some have a version and a count first. QuickTime's {@code meta} lacks the version of MP4's. */
  private int childrenStart() {
    return switch (type) {
      case "meta" -> Signature.has(body, 4, "hdlr") ? 0 : 4;
      case "keys", "dref" -> 8;
      default -> 0;
    };
  }

  /** Returns the boxes at the end of a path of types. */
  List<Box> all(String... path) {
    List<Box> level = List.of(this);
    for (String step : path) {
      level = childrenOf(level).filter(box -> box.is(step)).toList();
    }
    return level;
  }

  static Stream<Box> childrenOf(List<Box> parents) {
    return parents.stream().flatMap(parent -> parent.children().stream());
  }

  boolean is(String... types) {
    return Arrays.asList(types).contains(type);
  }

  Optional<Box> first(String... path) {
    return all(path).stream().findFirst();
  }

  /** Returns the first child of a type, which is added if there is none. */
  Box child(String childType) {
    return first(childType).orElseGet(() -> add(of(childType)));
  }

  Box add(Box child) {
    children().add(child);
    return child;
  }

  /** Adds a child before the first one of a type, or else at the end. */
  Box addBefore(String childType, Box child) {
    children().add(TagChange.firstOrEnd(children(), box -> box.is(childType)), child);
    return child;
  }

  void removeIf(Predicate<Box> unwanted) {
    children().removeIf(unwanted);
  }

  /** Tells version 1 of a box, whose times take eight bytes. */
  boolean isWide() {
    return body[0] == 1;
  }

  byte[] bytes() {
    byte[] inner = children == null ? Bytes.NONE : Bytes.join(children, Box::bytes);
    long size = (long) IsoBox.HEADER + body.length + inner.length + rest.length;
    return Bytes.join(Bytes.words(size), Bytes.latin(type), body, inner, rest);
  }
}
