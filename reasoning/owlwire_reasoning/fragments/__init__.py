"""A knowledge base that holds only the assertions which can matter to it, and collects others when they come to."""
