package org.whittle.io.internal.bytes;

import io.jhdf.Constants;
import io.jhdf.Utils;
import io.jhdf.api.Dataset;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkOffset;
import io.jhdf.dataset.chunked.ChunkedDatasetV4;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A dataset whose chunks are indexed implicitly, by a fixed array or by an extensible array. These
 * number the chunks within the dataset's largest size, with an unlimited axis slowest, and have
 * gaps. jHDF numbers them within the present size, which puts values in the wrong places.
 */
final class Hdf5Chunks extends ChunkedDatasetV4 {
  private static final long NONE = Constants.UNDEFINED_ADDRESS;
  private static final int CHECKSUM = 4;

  private final ChunkedDataLayoutMessageV4 layout;
  private final int pointer;

  /** The bytes of a block's signature, version, client and pointer to its header. */
  private final int prefix;

  private @Nullable Map<ChunkOffset, Chunk> chunks;

  private Hdf5Chunks(HdfBackingStorage storage, ChunkedDatasetV4 plain) {
    super(storage, plain.getAddress(), plain.getName(), plain.getParent(), plain.getHeader());
    layout = oh.getMessageOfType(ChunkedDataLayoutMessageV4.class);
    pointer = storage.getSizeOfOffsets();
    prefix = 6 + pointer;
  }

  /** The dataset, read through this class if its layout needs that. */
  static Dataset mended(HdfBackingStorage storage, Dataset dataset) {
    return dataset instanceof ChunkedDatasetV4 plain ? new Hdf5Chunks(storage, plain) : dataset;
  }

  /** Where each chunk of a dataset of these dimensions starts. */
  static List<long[]> starts(int[] dimensions, int[] chunk) {
    long[] extent = Arrays.stream(dimensions).asLongStream().toArray();
    return LongStream.range(0, Utils.totalChunks(extent, chunk))
        .mapToObj(k -> Utils.chunkIndexToChunkOffset(k, chunk, extent))
        .toList();
  }

  @Override
  protected Map<ChunkOffset, Chunk> getChunkLookup() {
    int type = layout.getIndexingType();
    if (layout.getAddress() == NONE
        || type < ChunkedDataLayoutMessageV4.IMPLICIT_INDEX
        || type > ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX) {
      return super.getChunkLookup();
    }
    if (chunks == null) {
      chunks = new HashMap<>();
      for (long[] start : starts(getDimensions(), getChunkDimensions())) {
        Chunk chunk = chunk(start);
        if (chunk != null) {
          chunks.put(new ChunkOffset(start), chunk);
        }
      }
    }
    return chunks;
  }

  private @Nullable Chunk chunk(long[] start) {
    long index = index(start);
    long header = layout.getAddress();
    int bytes =
        Arrays.stream(getChunkDimensions()).reduce(getDataType().getSize(), Math::multiplyExact);
    if (layout.getIndexingType() == ChunkedDataLayoutMessageV4.IMPLICIT_INDEX) {
      return new ChunkImpl(header + index * bytes, bytes, start);
    }
    int width = (int) number(header + 6, 1);
    long entry =
        layout.getIndexingType() == ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX
            ? inFixedArray(signed(header, "FAHD"), index, width)
            : inExtensibleArray(signed(header, "EAHD"), index, width);
    long address = entry == NONE ? NONE : number(entry, pointer);
    if (address == NONE) {
      return null;
    }
    // An entry of a filtered chunk goes on with its size and a mask of four bytes.
    long size = width == pointer ? bytes : number(entry + pointer, width - pointer - 4);
    return new ChunkImpl(address, Math.toIntExact(size), start);
  }

  private long index(long[] start) {
    long[] largest = getMaxSize();
    int[] chunk = getChunkDimensions();
    long index =
        IntStream.range(0, start.length)
            .filter(axis -> largest[axis] < 0)
            .mapToLong(axis -> start[axis] / chunk[axis])
            .sum();
    for (int axis = 0; axis < start.length; axis++) {
      if (largest[axis] >= 0) {
        index = Math.multiplyExact(index, (largest[axis] - 1) / chunk[axis] + 1);
        index += start[axis] / chunk[axis];
      }
    }
    return index;
  }

  /** The address of an entry of this width. One block holds them all, in pages if they are many. */
  private long inFixedArray(long header, long index, int width) {
    int lengths = hdfBackingStorage.getSizeOfLengths();
    long page = 1L << number(header + 7, 1);
    long pages = (number(header + 8, lengths) + page - 1) / page;
    long block = follow(header + 8 + lengths, "FADB");
    if (block == NONE || (pages > 1 && !isSet(block + prefix, index / page))) {
      return NONE;
    }
    long skipped = pages > 1 ? (pages + 7) / 8 + (index / page + 1) * CHECKSUM : 0;
    return block + prefix + skipped + index * width;
  }

  /**
   * The index block holds the first entries. Then come groups of data blocks, which double by turns
   * in size and in number. It points to those of the first groups, and to a secondary block for
   * each later group.
   */
  private long inExtensibleArray(long header, long index, int width) {
    long root = follow(header + 12 + 6L * hdfBackingStorage.getSizeOfLengths(), "EAIB");
    long direct = number(header + 8, 1);
    if (root == NONE || index < direct) {
      return root == NONE ? NONE : root + prefix + index * width;
    }
    long smallest = number(header + 9, 1);
    int group = 63 - Long.numberOfLeadingZeros((index - direct) / smallest + 1);
    long within = index - direct - ((1L << group) - 1) * smallest;
    long blocks = 1L << (group / 2);
    long size = smallest << ((group + 1) / 2);
    long page = 1L << number(header + 11, 1);
    long pages = size > page ? size / page : 0;
    long head = prefix + (number(header + 7, 1) + 7) / 8;
    int nearGroups = 2 * Long.numberOfTrailingZeros(number(header + 10, 1));
    long pointers = root + prefix + direct * width;
    pointers +=
        IntStream.range(0, Math.min(group, nearGroups)).mapToLong(g -> 1L << (g / 2)).sum()
            * pointer;
    if (group >= nearGroups) {
      long secondary = follow(pointers + (long) (group - nearGroups) * pointer, "EASB");
      if (secondary == NONE || (pages > 0 && !isSet(secondary + head, within / page))) {
        return NONE;
      }
      pointers = secondary + head + blocks * ((pages + 7) / 8);
    }
    long block = follow(pointers + within / size * pointer, "EADB");
    long skipped = pages > 0 ? (within % size / page + 1) * CHECKSUM : 0;
    return block == NONE ? NONE : block + head + skipped + within % size * width;
  }

  private boolean isSet(long bitmap, long bit) {
    return (number(bitmap + bit / 8, 1) & (0x80 >> (bit % 8))) != 0;
  }

  private long follow(long address, String signature) {
    long block = number(address, pointer);
    return block == NONE ? NONE : signed(block, signature);
  }

  private long signed(long block, String signature) {
    if (!StandardCharsets.US_ASCII
        .decode(hdfBackingStorage.readBufferFromAddress(block, 4))
        .toString()
        .equals(signature)) {
      throw new HdfException("the array that indexes its chunks is damaged");
    }
    return block;
  }

  private long number(long address, int bytes) {
    return Utils.readBytesAsUnsignedLong(
        hdfBackingStorage.readBufferFromAddress(address, bytes), bytes);
  }
}
