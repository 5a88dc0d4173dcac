package sparksvi.internal.format;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;

/**
 * The global latents as NumPy's .npz: a zip file, whose checksums show any damage, with a matrix of
 * groups by factors for each array of each latent. Floats hardly compress, so none are compressed.
 */
final class NumpyWeights {
  /** Floats are copied this many at a time, so that a large model is never held twice. */
  private static final int CHUNK = 1 << 14;

  private NumpyWeights() {}

  static void write(OutputStream file, List<LatentMatrix> latents, LatentState[] states)
      throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(file, 1 << 16))) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      byte[] chunk = new byte[CHUNK * Float.BYTES];
      for (int global = 0; global < states.length; global++) {
        LatentMatrix latent = latents.get(global);
        float[][] arrays = states[global].arrays();
        for (int array = 0; array < arrays.length; array++) {
          zip.putNextEntry(new ZipEntry(entryName(latent, array)));
          zip.write(header(latent));
          for (int at = 0; at < latent.size(); at += CHUNK) {
            int count = Math.min(CHUNK, latent.size() - at);
            floatsIn(chunk).put(arrays[array], at, count);
            zip.write(chunk, 0, count * Float.BYTES);
          }
        }
      }
    }
  }

  /** Reads exactly these latents, or throws an IOException that says what is amiss. */
  static LatentState[] read(InputStream file, List<LatentMatrix> latents) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(file, 1 << 16))) {
      LatentState[] states = new LatentState[latents.size()];
      ZipEntry next = zip.getNextEntry();
      for (int global = 0; global < states.length; global++) {
        LatentMatrix latent = latents.get(global);
        List<float[]> arrays = new ArrayList<>();
        for (;
            next != null && next.getName().equals(entryName(latent, arrays.size()));
            next = zip.getNextEntry()) {
          arrays.add(readArray(zip, next, latent));
        }
        if (arrays.size() < latent.support().parameterCount()) {
          throw new IOException(entryName(latent, arrays.size()) + " is missing");
        }
        states[global] =
            LatentState.split(arrays.toArray(float[][]::new), latent.support().parameterCount());
      }
      if (next != null) {
        throw new IOException("it has weights, " + next.getName() + ", that the model lacks");
      }
      return states;
    }
  }

  private static float[] readArray(InputStream in, ZipEntry entry, LatentMatrix latent)
      throws IOException {
    byte[] header = header(latent);
    if (!Arrays.equals(header, in.readNBytes(header.length))) {
      throw new IOException(entry.getName() + " has the wrong size");
    }
    float[] values = Tiles.allocate(latent.size());
    byte[] chunk = new byte[CHUNK * Float.BYTES];
    for (int at = 0; at < latent.size(); at += CHUNK) {
      int count = Math.min(CHUNK, latent.size() - at);
      new DataInputStream(in).readFully(chunk, 0, count * Float.BYTES);
      floatsIn(chunk).get(values, at, count);
    }
    return values;
  }

  private static byte[] header(LatentMatrix latent) {
    return NumpyTables.header("<f4", latent.groups(), latent.width());
  }

  private static String entryName(LatentMatrix latent, int array) {
    return latent.name() + "." + latent.support().arrayName(array) + ".npy";
  }

  private static FloatBuffer floatsIn(byte[] chunk) {
    return ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
  }
}
