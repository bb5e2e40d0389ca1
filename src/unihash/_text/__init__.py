"""From texts and features to 64-bit hashes: normalisation, shingling and the batch reader."""
