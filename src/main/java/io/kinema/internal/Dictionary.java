package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_iterate;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVDictionaryEntry;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** An {@code AVDictionary} that lives for one call, and conversions to and from maps. */
public final class Dictionary implements AutoCloseable {
  private AVDictionary pointer = new AVDictionary(null);

  private Dictionary() {}

  public static Dictionary of(Map<String, String> entries) {
    return Closing.setUp(new Dictionary(), dictionary -> entries.forEach(dictionary::put));
  }

  public void put(String key, String value) {
    Errors.check(
        av_dict_set(pointer, Memory.checkText(key), Memory.checkText(value), 0), "store " + key);
  }

  /** Returns the pointer, which FFmpeg replaces with the entries that it did not use. */
  public AVDictionary pointer() {
    return pointer;
  }

  /** Takes over what FFmpeg left in a slot that held {@link #pointer}. */
  public void adopt(PointerPointer<Pointer> slot) {
    pointer = new AVDictionary(slot.get(0));
  }

  /** Builds a dictionary and gives it away to {@code field}, freeing what was there. */
  public static void replace(
      @Nullable AVDictionary old, Map<String, String> entries, Consumer<AVDictionary> field) {
    field.accept(of(entries).pointer);
    if (old != null) {
      av_dict_free(old);
    }
  }

  /** Returns the entries, in order and unmodifiable. Of several with one key, the last counts. */
  public static Map<String, String> read(@Nullable AVDictionary dictionary) {
    Map<String, String> entries = new LinkedHashMap<>();
    entries(dictionary).forEach(entry -> entries.put(entry.getKey(), entry.getValue()));
    return Collections.unmodifiableMap(entries);
  }

  /** Returns all entries in order, also those whose key comes again. */
  public static List<Map.Entry<String, String>> entries(@Nullable AVDictionary dictionary) {
    if (Memory.isNull(dictionary)) {
      return List.of();
    }
    return Memory.<AVDictionaryEntry>follow(last -> av_dict_iterate(dictionary, last)).stream()
        .map(entry -> Map.entry(Memory.text(entry.key()), Memory.text(entry.value())))
        .toList();
  }

  @Override
  public void close() {
    av_dict_free(pointer);
  }
}
