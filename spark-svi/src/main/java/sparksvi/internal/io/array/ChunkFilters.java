package sparksvi.internal.io.array;

import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.filter.ByteShuffleFilter;
import io.jhdf.filter.DeflatePipelineFilter;
import io.jhdf.filter.FilterManager;
import io.jhdf.filter.LzfFilter;
import java.util.Arrays;
import java.util.List;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Stands in for three of jHDF's filters. Its own unpack a chunk to any size, and need settings that
 * HDF5 does not write for strings. jHDF does not tell a filter the size of the chunks, so the
 * thread that reads them does.
 */
final class ChunkFilters {
  /** Room for a checksum that an earlier filter has added. */
  private static final int SLACK = 64;

  private static final ThreadLocal<Integer> CHUNK_BYTES = ThreadLocal.withInitial(() -> 0);

  private ChunkFilters() {}

  /** This reaches no other user of jHDF, since our copy is shaded. */
  static void install() {
    List.of(new Deflate(), new Lzf(), new Shuffle()).forEach(FilterManager::addFilter);
  }

  static void expect(double chunkBytes) {
    CHUNK_BYTES.set((int) chunkBytes);
  }

  private static final class Deflate extends DeflatePipelineFilter {
    @Override
    public byte[] decode(byte[] packed, int[] settings) {
      Inflater inflater = new Inflater();
      try {
        inflater.setInput(packed);
        byte[] chunk = new byte[CHUNK_BYTES.get() + SLACK];
        int size = inflater.inflate(chunk);
        if (!inflater.finished()) {
          throw new HdfFilterException("a chunk does not unpack to its size");
        }
        return Arrays.copyOf(chunk, size);
      } catch (DataFormatException e) {
        throw new HdfFilterException("a chunk cannot be unpacked", e);
      } finally {
        inflater.end();
      }
    }
  }

  private static final class Lzf extends LzfFilter {
    @Override
    public byte[] decode(byte[] packed, int[] settings) {
      // The third setting is the size of a chunk.
      return super.decode(packed, new int[] {0, 0, CHUNK_BYTES.get()});
    }
  }

  private static final class Shuffle extends ByteShuffleFilter {
    @Override
    public byte[] decode(byte[] shuffled, int[] settings) {
      return settings.length == 0 ? shuffled : super.decode(shuffled, settings);
    }
  }
}
