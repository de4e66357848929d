"""Raw AIS sentences: finding, timing, joining and decoding them."""
