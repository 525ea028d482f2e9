"""What a message says about a building. All that is not sure is asked about, never guessed.

Start reading at `message.understand`. It makes a `Sentence` of the text, in which `choices` and
then `quantities` find their answers and mark the tokens that they have used. The words that are
left over decide whether those answers are sure.
"""
