package io.kinema.examples.spark;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HadoopChannelTest {
  @Test
  void seeksBothWaysAndPastTheEnd(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("digits"), "0123456789");
    // Like HDFS, the checksummed local file system refuses to seek past the end.
    FileSystem fs = FileSystem.getLocal(new Configuration());
    HadoopChannel channel =
        new HadoopChannel(fs.open(new org.apache.hadoop.fs.Path(file.toUri())), 10);
    ByteBuffer buffer = ByteBuffer.allocateDirect(5);

    try (channel) {
      assertThat(channel.position(7).read(buffer)).isEqualTo(3);
      assertThat(channel.position(99).read(buffer)).isEqualTo(-1);
      assertThat(channel.position(1).read(buffer)).isEqualTo(2);
      assertThat(channel.position()).isEqualTo(3);
    }

    assertThat(US_ASCII.decode(buffer.flip()).toString()).isEqualTo("78912");
    assertThatThrownBy(() -> channel.read(buffer)).isInstanceOf(ClosedChannelException.class);
  }
}
