"""A relapse study in words, tables and charts."""
